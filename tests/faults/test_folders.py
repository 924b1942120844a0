"""Data folders with odd names, or that cannot be written."""

import os
import subprocess
import zipfile

import pytest

from tests.faults.product import LORA, Product, User
from tests.faults.services import wait_until

# Permissions bind root only once it has given up these rights.
BOUND = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] if os.geteuid() == 0 else []


def test_any_character_may_be_in_the_name_of_the_data_folder(install, tmp_path):
    data = tmp_path / "a;b?c=1#d%41 é@e+f"
    product = install("laptop", LORA_DATA_DIR=str(data)).start()
    user = User(product)
    wait_until(lambda: user.request("GET", "/health/").json()["status"] == "ok")
    user.await_start_by_task()
    assert list(tmp_path.iterdir()) == [data]
    assert (data / "queue.sqlite3").stat().st_size
    assert list(product.folder.iterdir()) == [product.log]
    product.kill()


@pytest.mark.only_on("laptop")
@pytest.mark.parametrize("left", ["workbench.sqlite3", "workbench.sqlite3*", "workbench.sqlite3-wal"])
def test_a_read_only_data_folder_is_backed_up_whole_and_left_alone(product, user, tmp_path, left):
    """As a clean stop leaves it, as a snapshot of a running laptop has it, and without that one's index."""
    data = tmp_path / "data"
    data.mkdir()
    with product.connect() as holder:
        holder.execute("SELECT * FROM cases_case").fetchall()
        user.add_case("small")
        if left == "workbench.sqlite3":
            holder.execute("PRAGMA wal_checkpoint(FULL)")
        holder.execute("BEGIN IMMEDIATE")
        (cases,) = holder.execute("SELECT count(*) FROM cases_case").fetchone()
        # In another process, as closing a file here would drop this one's locks on it.
        subprocess.run(["cp", *{product.data / "workbench.sqlite3", *product.data.glob(left)}, data], check=True)
    (data / "secret-key").touch(mode=0)
    for file in data.glob("workbench*"):
        file.chmod(0o444)
    data.chmod(0o555)
    before = {file: file.stat().st_mtime_ns for file in data.iterdir()}

    reader = Product(tmp_path, program=[*BOUND, *LORA])
    reader.command("backup", tmp_path / "backup.zip")
    with zipfile.ZipFile(tmp_path / "backup.zip") as archive:
        assert len(archive.read("cases.case.jsonl").splitlines()) == cases
    assert {file: file.stat().st_mtime_ns for file in data.iterdir()} == before
    assert sorted(file.name for file in tmp_path.iterdir()) == ["backup.zip", "data"]
    assert "Name a file in another folder" in reader.command("backup", data / "backup.zip", status=2)


def test_a_backup_of_a_mistyped_folder_makes_none(tmp_path):
    assert "nothing to back up" in Product(tmp_path).command("backup", tmp_path / "backup.zip", status=2)
    assert not list(tmp_path.iterdir())
