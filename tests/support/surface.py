"""What a program can rely on: public names, signatures, members and command options.

Run this file to print the present surface, when a release is to be recorded.
"""

import importlib
import inspect
import json
import pkgutil
import re

import click

import abstractgrammar as ag
import formalisms
from abstractgrammar.cli.main import commands


def results():
    """One object of each type that only a function hands out."""
    grammar, sentence = ag.load("example:telescope"), "she saw the star"
    trace = ag.trace(grammar, sentence)
    return {
        "best": ag.Parser(grammar).best(sentence),
        "beam_search": ag.beam_search(grammar, sentence),
        "check": ag.check(grammar),
        "chomsky_normal_form": ag.chomsky_normal_form(grammar),
        "compare": ag.compare(grammar, grammar, max_length=1),
        "explain": ag.explain(grammar, "she she"),
        "intersect": ag.intersect(grammar, sentence),
        "list_rules": ag.list_rules(grammar),
        "most_probable_tree": ag.most_probable_tree(ag.parse(grammar, sentence)),
        "renormalise": ag.renormalise(grammar),
        "surprisal": ag.surprisal(grammar, sentence, renormalise=True),
        "trace": trace,
        "trace step": trace[0],
        "trace item": trace[0].conclusion,
        "train": ag.train(grammar, [sentence], rounds=1),
        "load .ccg": ag.load("example:relatives"),
        "load .tag": ag.load("example:thinks"),
        "load .fcfg": ag.load("example:agreement"),
        "load .dep": ag.load("example:relations"),
        "load regular rules": ag.load("example:phrases"),
        "load word classes": ag.loads("# @abstractgrammar 1 word-classes\nS -> '<unk>'"),
        "load treebank shape": ag.loads("# @abstractgrammar 1 treebank-shape\nS -> 'a'"),
        "with_ellipsis": ag.load("example:ellipsis"),
        "with_log_weights": ag.Parser(ag.loads("S -> 'a'")).with_log_weights([0]).grammar,
        "with_word_classes": ag.with_word_classes(grammar),
        "trained grammar": ag.train(grammar, [sentence], rounds=1).grammar,
    }


def parameters(function):
    """Each parameter as `name=default`, with Python's own marks for its kind."""
    try:
        signature = inspect.signature(function)
    except ValueError:
        return []
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    return [re.sub(" at 0x\\w+", "", f"{each.kind.name.lower()} {each}") for each in bare]


def members(name, thing):
    for member in dir(thing):
        if not member.startswith("_") and not hasattr(Exception, member) | hasattr(list, member):
            value = getattr(thing, member)
            is_method = inspect.isfunction(value) or inspect.ismethod(value)
            yield f"{name}.{member}", parameters(value) if is_method else []


def entries():
    packages = [f"formalisms.{each.name}" for each in pkgutil.iter_modules(formalisms.__path__)]
    for name in ["abstractgrammar", "abstractgrammar.testing", *packages]:
        module = importlib.import_module(name)
        for public in getattr(module, "__all__", ()):
            value = getattr(module, public)
            yield f"{name}.{public}", parameters(value) if callable(value) else []
            if inspect.isclass(value):
                yield from members(f"{name}.{public}", value)
    for name, result in results().items():
        yield from members(f"result of {name}", result)
    yield from options("command", commands)


def options(path, group):
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        for option in command.params:
            if isinstance(option, click.Option):
                choices = [f"choice {each}" for each in getattr(option.type, "choices", ())]
                for spelling in option.opts + option.secondary_opts:
                    yield f"{path} {name} {spelling}", choices
        if isinstance(command, click.Group):
            yield from options(f"{path} {name}", command)


if __name__ == "__main__":
    print("{\n" + ",\n".join(json.dumps(dict([each]))[1:-1] for each in entries()) + "\n}")
