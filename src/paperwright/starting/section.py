"""Copy the example section into a paper under another name, and wire it in."""

import keyword
import re
from pathlib import Path

from paperwright.paths import MACHINERY, TEMPLATE
from paperwright.pipeline.files import UserError
from paperwright.pipeline.settings import parse_yaml, read_yaml
from paperwright.pipeline.validation import ABOUT

_RULE = re.compile(r"""^(?:rule |use rule \w+ as |(?:section|figure|add_drawing)\(\s*["'])(\w+)""", re.M)
_INCLUDE = re.compile(r"^include: .*?(\w+)(?:\.smk.*| *#.*)?\n", re.M)
_AFTER_THE_SECTIONS = re.compile(r"^\\(section\*|bibliographystyle|appendix|end\{document\})", re.M)


def files_in(folder: Path) -> dict[str, Path]:
    found = (path for path in sorted(folder.rglob("*")) if path.is_file() and "__pycache__" not in path.parts)
    return {path.relative_to(folder).as_posix(): path for path in found}


def _text(*paths: Path) -> str:
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


def _files(project: Path, name: str) -> dict[str, str]:
    claims = _text(*project.glob("config/claims*.yaml"), *project.glob("config/claims/*.yaml"))
    labels = re.findall(r"\bH(\d+)\b", claims)
    hypothesis = f"H{max(map(int, labels), default=0) + 1}"
    words = {"example": name, "Example": name.replace("_", " ").capitalize(), "H1": hypothesis}

    def renamed(text: str) -> str:
        return re.sub("|".join(words), lambda found: words[found[0]], text)

    files = {renamed(path): renamed(_text(source)) for path, source in files_in(TEMPLATE / "section").items()}
    # YAML would read a name such as `on` or `null` as something else.
    if name not in parse_yaml(files[f"config/settings/{name}.yaml"], name):
        raise UserError(f"YAML has its own use for {name!r}; choose another name")
    return files


def _refuse_taken(project: Path, name: str, files: dict[str, str]) -> None:
    rule_files = *project.glob("workflow/rules/*.smk"), *MACHINERY.glob("rules/*.smk")
    existing = _text(project / "Snakefile", *rule_files)
    rules = {*_RULE.findall(existing)}.intersection(_RULE.findall(files[f"workflow/rules/{name}.smk"]))
    settings = {key for path in project.glob("config/settings/*.yaml") for key in read_yaml(path)}
    taken = [f"the file {path}" for path in files if (project / path).exists()]
    taken += [f"the rule {each}" for each in sorted(rules)]
    if name in {*settings, *ABOUT, "scale", "scales", "costs", "seed", "name", "refresh", "against"}:
        taken.append(f"the setting {name}")
    if name in ("macros", "generated") or name in {each.stem for each in project.glob("workflow/sections/*")}:
        taken.append(f"a part of the workflow named {name}")
    if taken:
        raise UserError(f"there is already {taken[0]}; choose another name")


def _wired(project: Path, name: str) -> dict[str, str]:
    """The Snakefile and main.tex, each with a line after that of the last section."""
    snakefile, main = _text(project / "Snakefile"), _text(project / "paper/main.tex")
    if not (includes := list(_INCLUDE.finditer(snakefile))):
        raise UserError("the Snakefile includes no rules, so it was not made by `coupled-mcmc new`")
    inputs = (re.search(rf"^\\input\{{{each[1]}\}}.*\n", main, re.M) for each in includes)
    ends = [each.start() for each in _AFTER_THE_SECTIONS.finditer(main)]
    places = [each.end() for each in inputs if each] or ends[:1]
    if not places:
        raise UserError(r"paper/main.tex has no \end{document}")
    line, place = includes[-1].end(), max(places)
    return {
        "Snakefile": f'{snakefile[:line]}include: "workflow/rules/{name}.smk"\n{snakefile[line:]}',
        "paper/main.tex": f"{main[:place]}\\input{{{name}}}\n{main[place:]}",
    }


def add_section(project: Path, name: str) -> list[str]:
    """Return the paths of the new files. Nothing is written unless all can be."""
    if not all((project / each).exists() for each in ("Snakefile", "paper/main.tex")):
        raise UserError(f"{project} is not in a paper; `coupled-mcmc new FOLDER` starts one")
    if not re.fullmatch(r"[a-z][a-z0-9]*(_[a-z0-9]+)*", name) or keyword.iskeyword(name):
        raise UserError(
            f"{name!r} will name a module and a rule, so it must be like step_sizes, and no keyword"
        )
    files = _files(project, name)
    _refuse_taken(project, name, files)
    for path, text in (files | _wired(project, name)).items():
        (project / path).parent.mkdir(parents=True, exist_ok=True)
        (project / path).write_text(text, encoding="utf-8")
    return list(files)
