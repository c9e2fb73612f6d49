"""From authors' names to CITATION.cff, and from that to Zenodo's metadata."""

import re
from collections.abc import Mapping
from typing import Any

import yaml

from paperwright.paths import ROOT
from paperwright.pipeline.files import UserError

_GROUP = re.compile(
    r"^\S+$|^The |\b(Collaboration|Consortium|Group|Institute|Project|Team|University)\b", re.I
)
_SUFFIX = re.compile(r",? (Jr\.?|Sr\.?|II|III|IV)$")


def cited_author(name: str) -> dict[str, str]:
    """Split a person's name as BibTeX does: words in lower case before the family name are its particle."""
    if _GROUP.search(name):
        return {"name": name}
    suffix = _SUFFIX.search(name)
    last, comma, first = _SUFFIX.sub("", name).partition(",")
    words = f"{first} {last}".split()
    particles = [index for index, word in enumerate(words[:-1]) if word.islower() and index]
    family = len(first.split()) if comma else len(words) - 1
    start, stop = (particles[0], particles[-1] + 1) if particles else (family, family)
    parts = {"given-names": words[:start], "name-particle": words[start:stop], "family-names": words[stop:]}
    cited = {key: " ".join(part) for key, part in parts.items() if part}
    return cited | {"name-suffix": suffix[1]} if suffix else cited


def _creator(author: Mapping[str, str]) -> dict[str, str]:
    family = " ".join(filter(None, map(author.get, ("name-particle", "family-names"))))
    person = ", ".join(filter(None, [family, author.get("given-names"), author.get("name-suffix")]))
    known = {"affiliation": author.get("affiliation"), "orcid": author.get("orcid", "").rpartition("/")[2]}
    name = author.get("name") or person or author.get("alias", "")
    return {"name": name} | {key: value for key, value in known.items() if value}


def zenodo_metadata() -> dict[str, Any]:
    path = ROOT / "CITATION.cff"
    # This loader leaves every value as text, so that version 1.10 does not become 1.1.
    citation = yaml.load(path.read_bytes(), yaml.BaseLoader) if path.exists() else {}
    if not (citation and citation.get("title") and citation.get("authors")):
        raise UserError("a deposit needs a CITATION.cff with a title and authors")
    found = {key: citation.get(key) for key in ("title", "version", "license", "keywords")}
    if isinstance(licences := found["license"], list):  # any one of them applies, and Zenodo takes only one
        found |= {"license": licences[0], "notes": f"Licence: {' or '.join(licences)}."}
    found |= {"creators": list(map(_creator, citation["authors"])), "upload_type": "software"}
    found |= {"description": citation.get("abstract", citation["title"])}
    return {key: value for key, value in found.items() if value}
