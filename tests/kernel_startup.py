"""Run by each kernel that nbval starts: like pytest itself, it should collect garbage less often."""

import gc

gc.set_threshold(50_000)
