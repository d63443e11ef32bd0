"""The exceptions, one for each error code of the library."""

from ._library import Pointer, decode, lib


class Error(Exception):
    """The base of megalo's exceptions. An infeasible problem or a reached limit is not one."""


class ArgumentError(Error, ValueError):
    """A bad index, an unknown name or a bad value."""


class StateError(Error, RuntimeError):
    """The object lacks something that the call needs first, or a running solve is using it."""


class CycleError(Error, ValueError):
    """The precedence pairs would form a cycle."""


class CostError(Error, ValueError):
    """A cost is NaN, negative, or finite and above 1e290."""


class RouteError(Error, ValueError):
    """A route is not a valid route of the problem."""


class FileError(Error, OSError):
    """A file could not be read or written. A missing one is a plain FileNotFoundError."""


class FormatError(Error, ValueError):
    """A file is damaged or of another kind."""


class LimitError(Error, ValueError):
    """The input is past one of the library's stated limits."""


class StoppedError(Error):
    """Reading a drawing was cancelled. Since 1.1."""


EXCEPTIONS: dict[int, type[Exception]] = {
    lib.MEGALO_ERROR_ARGUMENT: ArgumentError,
    lib.MEGALO_ERROR_STATE: StateError,
    lib.MEGALO_ERROR_CYCLE: CycleError,
    lib.MEGALO_ERROR_COST: CostError,
    lib.MEGALO_ERROR_ROUTE: RouteError,
    lib.MEGALO_ERROR_CALLBACK: Error,
    lib.MEGALO_ERROR_MEMORY: MemoryError,
    lib.MEGALO_ERROR_SYSTEM: Error,
    lib.MEGALO_ERROR_IO: FileError,
    lib.MEGALO_ERROR_FORMAT: FormatError,
    lib.MEGALO_ERROR_LIMIT: LimitError,
    lib.MEGALO_ERROR_STOPPED: StoppedError,
}


def exception_for(code: int, message: Pointer) -> Exception:
    return EXCEPTIONS.get(code, Error)(decode(message) or decode(lib.megalo_error_name(code)))
