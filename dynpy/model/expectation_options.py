"""The options of the statements that declare a model of expectations."""

from __future__ import annotations

from dynpy.errors import ParseError, did_you_mean
from dynpy.syntax import tree

OPTIONS = {
    "var_model": "model_name eqtags structural",
    "trend_component_model": "model_name eqtags targets",
    "var_expectation_model": "model_name auxiliary_model expression variable discount horizon time_shift",
    "pac_model": "model_name auxiliary_model discount growth kind auxname",
}


class Options:
    """Those of one statement that declares a model."""

    def __init__(self, command: tree.Command) -> None:
        self.command, known = command, OPTIONS[command.keyword]
        self.given = {
            option.name.lower().replace("auxiliary_model_name", "auxiliary_model"): option for option in command.options
        }
        for name, option in self.given.items():
            if name not in known.split():
                message = f"'{option.name or option.value}' is not an option of {command.keyword}"
                raise ParseError(message, option.at, hint=did_you_mean(name, known.split()))

    def __contains__(self, name: str) -> bool:
        return name in self.given

    def __getitem__(self, name: str) -> tree.Option:
        if name not in self.given:
            raise ParseError(f"{self.command.keyword} needs the option {name}", self.command.at)
        return self.given[name]

    def words(self, name: str) -> list[str]:
        value = self[name].value
        words = value if isinstance(value, tuple) else (value,)
        if not (words and all(isinstance(word, str) for word in words)):
            raise ParseError(f"the option {name} needs a value", self[name].at)
        return list(map(str, words))

    def word(self, name: str) -> str:
        if len(words := self.words(name)) > 1:
            raise ParseError(f"the option {name} takes one value", self[name].at)
        return words[0]

    def formula(self, name: str) -> tree.Expression:
        if not isinstance(value := self[name].value, tree.Formula):
            raise ParseError(f"the option {name} takes an expression", self[name].at)
        return value.expression
