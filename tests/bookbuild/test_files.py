import pytest

from crowdlib._support.files import write_atomically


def test_a_file_is_replaced_and_keeps_its_permissions(tmp_path):
    path = tmp_path / "new folder" / "file"
    write_atomically(path, b"old")
    path.chmod(0o640)
    write_atomically(path, "σ")
    assert path.read_bytes() == "σ".encode()
    assert path.stat().st_mode & 0o777 == 0o640


def test_an_interruption_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def interrupt(descriptor):
        raise KeyboardInterrupt

    path = tmp_path / "file"
    path.write_text("old")
    monkeypatch.setattr("os.fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_atomically(path, "new")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]
