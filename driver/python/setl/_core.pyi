from typing import Any, Callable as Function, Mapping

version: str

class Handle:
    """Holds a SETL value. Only this module makes one."""

class Callable(Handle):
    """Holds a routine. A call that is more than its fixed arguments goes to `self._call`."""

    def __call__(self, /, *arguments: Any, **named: Any) -> Any: ...
    def _invoke(self, arguments: tuple[Any, ...], whole: int, /) -> list[Any]:
        """The result, and what is copied back. Each bit of `whole` leaves one of them a handle."""
    def _record(self) -> tuple[bytes, int, bool, int]:
        """Its name, its arity, whether it is variadic, and the bits of what it copies back."""

def connect(
    value_type: type[Handle],
    routine_type: type[Callable],
    adapters: Mapping[type, Function[[Any], Any]],
    refusal: Function[[Any, list[tuple[str, Any, Any]], Any, str], Exception],
    failure: Function[[bytes, Any, bool, int], Exception],
    write: Function[[int, bytes], None],
    /,
) -> None:
    """Starts the runtime, with what the modules beside this one define."""

def operations() -> dict[str, Any]: ...
def load_code(object_file: bytes, /) -> dict[bytes, int]: ...
def routine_at(address: int, /) -> Any: ...
def before_fork() -> None: ...
def after_fork() -> None: ...
