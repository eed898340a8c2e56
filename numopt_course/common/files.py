"""Writing files without ever replacing one unasked."""

import os


def write_bytes(path: str | os.PathLike[str], data: bytes, *, overwrite: bool = False) -> None:
    """Write a new file. An existing one is replaced only with ``overwrite=True``."""
    try:
        with open(path, "wb" if overwrite else "xb") as file:
            file.write(data)
    except FileExistsError:
        raise FileExistsError(
            f"{os.fspath(path)} already exists. Choose another name, or pass overwrite=True."
        ) from None


def write_text(path: str | os.PathLike[str], text: str, *, overwrite: bool = False) -> None:
    """Write a new UTF-8 text file, as `write_bytes` does."""
    write_bytes(path, text.encode("utf-8"), overwrite=overwrite)
