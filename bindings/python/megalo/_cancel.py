"""The flag by which another thread stops a solve."""

from ._handle import Handle, Wrapper
from ._library import lib


class Cancel(Wrapper):
    """A flag that stops the solves given `cancel=` it. They keep their best routes.

    Any thread may use it at any time.
    """

    def __init__(self) -> None:
        self._handle = Handle("cancel")

    def request(self) -> None:
        """Stop every solve that watches the flag, now or later."""
        lib.megalo_cancel_request(self._handle.pointer)

    def reset(self) -> None:
        """Lower the flag for another solve."""
        lib.megalo_cancel_reset(self._handle.pointer)

    @property
    def requested(self) -> bool:
        """Whether the flag is raised."""
        return bool(lib.megalo_cancel_requested(self._handle.pointer))

    def __repr__(self) -> str:
        return f"<Cancel: {'requested' if self.requested else 'not requested'}>"
