"""The text after the # in a playground's address, which holds the fields of its form."""

from urllib.parse import quote, unquote

from ..common.console import describe

#: The fields that are passed to each method that has an argument of the same name.
OPTIONS = ("rate", "momentum", "tol", "maxit", "seed")
FIELDS = ("f", "start", "methods", "constraints", "goal", "region", *OPTIONS)
MOST_IN_LINK, MOST_IN_FIELD = 10_000, 500


def read_link(link: str) -> dict[str, str]:
    """The fields that are not empty. Unlike in a web form, + is a plus sign.

    Examples
    --------
    >>> read_link("f=x^2+1&start=2,%203&goal=")
    {'f': 'x^2+1', 'start': '2, 3'}
    """
    if len(link) > MOST_IN_LINK:
        raise ValueError(
            f"The link has {len(link):,} characters, and the limit is {MOST_IN_LINK:,}. "
            "For a problem this large, use a notebook."
        )
    fields = {}
    for part in filter(None, link.split("&")):
        name, _, text = map(unquote, part.partition("="))
        if name not in FIELDS:
            raise ValueError(
                f"The link has a field {describe(name)}. The fields are {', '.join(FIELDS)}."
            )
        if name in fields:
            raise ValueError(f"The link gives {name} twice. Leave one out.")
        if len(text) > MOST_IN_FIELD:
            raise ValueError(
                f"The field {name} has {len(text):,} characters, and the limit is "
                f"{MOST_IN_FIELD}. For a problem this large, use a notebook."
            )
        fields[name] = text.strip()
    return {name: text for name, text in fields.items() if text}


def write_link(**fields: str) -> str:
    """The link that `read_link` reads as these fields."""
    return "&".join(f"{name}={quote(text, safe='+,/;')}" for name, text in fields.items())
