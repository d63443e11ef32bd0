# The module is generated from the C headers by declare_cffi.py.
from typing import Any

ffi: Any
