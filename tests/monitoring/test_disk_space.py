"""A scrape does not wait for a disk that hangs or is gone."""

import asyncio
import shutil
from threading import Event

from locates.web.metrics.disk import DiskSpace


def test_a_hung_disk_is_asked_once_and_its_last_answer_is_given(tmp_path, monkeypatch):
    asked, mended = [], Event()

    def hang(path):
        asked.append(path)
        mended.wait(30)
        raise OSError

    async def scrape():
        disk = DiskSpace(tmp_path)
        while not (before := await disk.collect()):
            pass
        monkeypatch.setattr(shutil, "disk_usage", hang)
        try:
            assert [await disk.collect() for _ in range(3)] == [before] * 3
        finally:
            mended.set()

    asyncio.run(scrape())
    assert asked == [tmp_path]


def test_a_missing_folder_gives_no_series(tmp_path):
    assert asyncio.run(DiskSpace(tmp_path / "gone").collect()) == []
