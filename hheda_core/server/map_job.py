"""The download of a map, which goes on while its page is used."""

from concurrent.futures import CancelledError
from contextlib import suppress

from hheda_core.server.queue import Job
from hheda_core.services.maps import geofabrik

JOB_ID = "map"
"""Only a dashboard of one's own fetches maps, and one at a time."""


class MapJob(Job):
    def __init__(self, region: geofabrik.Region) -> None:
        super().__init__(JOB_ID, "")
        self.region, self.share, self.is_whole, self.is_stopped = region, 0.0, False, False

    def stop(self) -> None:
        self.is_stopped = True

    def work(self) -> None:
        def note(share: float) -> None:
            if self.is_stopped:
                raise CancelledError
            self.share = share

        with suppress(CancelledError):
            geofabrik.download(self.region, note)
            self.is_whole = True
