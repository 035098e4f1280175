"""Start each notebook's kernel as a fork of a process that has imported the libraries, and run nothing else.

The kernel is as fresh as any other, and ready two seconds sooner.
"""

import atexit
import multiprocessing
import os
import sys
from importlib.metadata import EntryPoint
from multiprocessing.context import ForkServerProcess
from typing import Any

from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.provisioning import KernelProvisionerFactory, LocalProvisioner


def fork_kernels() -> None:
    """Apply to all kernels that this process starts. Only on Linux is it safe to fork after such imports."""
    if sys.platform != "linux":
        return
    multiprocessing.set_forkserver_preload([f"{__package__}.warm_up"])
    factory = KernelProvisionerFactory.instance()
    factory.provisioners["fork"] = EntryPoint("fork", f"{__name__}:ForkProvisioner", factory.GROUP_NAME)
    factory.default_provisioner_name = "fork"


class ForkProvisioner(LocalProvisioner):
    async def launch_kernel(self, cmd: list[str], **options: Any) -> KernelConnectionInfo:
        kernel = _Kernel(target=_serve, args=(cmd[cmd.index("-f") :], options["env"], options.get("cwd")))
        kernel.start()
        self.process = kernel  # type: ignore[assignment]
        self.pid = self.pgid = kernel.pid
        return self.connection_info


class _Kernel(ForkServerProcess):
    """With what a provisioner uses of `subprocess.Popen`."""

    stdin = stdout = stderr = None

    def poll(self) -> int | None:
        return self.exitcode

    def wait(self) -> int | None:
        self.join()
        return self.exitcode

    def send_signal(self, number: int) -> None:
        if self.pid is not None and self.is_alive():
            os.kill(self.pid, number)


def _serve(arguments: list[str], environment: dict[str, str], folder: str | None) -> None:
    from ipykernel.kernelapp import IPKernelApp

    os.setsid()  # as Jupyter does, so that a signal for the kernel reaches no other process
    multiprocessing.set_start_method(None, force=True)  # as in a new process
    os.environ.update(environment)
    os.chdir(folder or ".")
    IPKernelApp.launch_instance(arguments, parent_handle=os.getppid())
    atexit._run_exitfuncs()  # a forked process would skip them, and leave joblib's files behind
