import os
import time
from functools import partial

import pytest

from api.formats.activity import ActivityFileError, load_activity
from api.services.errors import Invalid, Throttled, TooLarge
from api.services.work import WorkPool
from api.settings import MB, Settings
from tests.support.reports import at_once


@pytest.fixture
def pool():
    pool = WorkPool(Settings(work_processes=1, work_queue=0, work_seconds=60))
    yield pool
    pool.close()


def test_small_work_stays_in_this_process_and_other_work_does_not(portal):
    assert portal.run(os.getpid, size=100) == os.getpid()
    assert portal.run(os.getpid) != os.getpid()


def test_an_error_in_a_worker_arrives_with_its_details(portal):
    with pytest.raises(ActivityFileError) as failure:
        portal.run(load_activity, b"year: [", "plant.yaml")
    assert failure.value.name == "plant.yaml"


def test_work_past_its_deadline_is_stopped():
    pool = WorkPool(Settings(work_seconds=1))
    with pytest.raises(Invalid, match="CBAM_WORK_SECONDS"):
        pool.run(time.sleep, 600)


def test_a_worker_that_dies_is_replaced(pool):
    with pytest.raises(TooLarge):
        pool.run(os._exit, 1)
    assert pool.run(abs, -2) == 2


def test_work_beyond_the_queue_is_refused_at_once(pool):
    def attempt(seconds):
        try:
            return pool.run(time.sleep, seconds)
        except Throttled as refusal:
            return refusal.code

    assert set(at_once(partial(attempt, 1), partial(attempt, 1))) == {None, "busy"}


def test_work_past_its_memory_is_stopped_and_the_next_job_is_served():
    pool = WorkPool(Settings(work_processes=1, work_memory_bytes=256 * MB))
    with pytest.raises(TooLarge, match="256 MB of memory"):
        pool.run(bytearray, 256 * MB)
    assert pool.run(abs, -2) == 2
    pool.close()
