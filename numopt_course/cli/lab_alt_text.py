"""An IPython extension that gives a lesson's figures their alt text as a student draws them.

JupyterLab shows a PNG with no alt text, but it sends a cell's metadata along with its code.
"""

from html import escape
from typing import Any


def load_ipython_extension(shell: Any) -> None:
    texts: list[str] = []
    shown = 0

    def start(cell: Any) -> None:
        nonlocal shown
        alt = shell.kernel.get_parent().get("metadata", {}).get("alt")
        texts[:], shown = map(str, alt if isinstance(alt, list) else []), 0

    def describe(message: dict[str, Any]) -> dict[str, Any]:
        nonlocal shown
        data = message["content"].get("data", {})
        if isinstance(png := data.get("image/png"), str) and "text/html" not in data:
            shown += message["msg_type"] == "display_data"  # an update redraws the same figure
            if 0 < shown <= len(texts):
                alt = escape(texts[shown - 1])
                data["text/html"] = f'<img alt="{alt}" src="data:image/png;base64,{png}">'
        return message

    shell.events.register("pre_run_cell", start)
    shell.display_pub.register_hook(describe)
