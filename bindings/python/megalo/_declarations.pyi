# The module is generated from the C headers by declare.py.
from typing import Any

ffi: Any
