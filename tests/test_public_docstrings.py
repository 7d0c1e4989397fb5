"""The public functions document every argument."""

import inspect
import re

import pytest

import structopt

FUNCTIONS = [structopt.load, structopt.analyze, structopt.design, structopt.minimize]


@pytest.mark.parametrize("function", [*FUNCTIONS, structopt.Result, structopt.Result.save])
def test_the_docstring_lists_the_arguments_of_the_signature(function):
    arguments_section = inspect.getdoc(function).split("Args:\n")[1].split("\n\n")[0]
    documented = re.findall(r"^    \**(\w+): ", arguments_section, flags=re.MULTILINE)
    assert documented == [name for name in inspect.signature(function).parameters if name != "self"]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_the_docstring_says_what_is_returned_and_raised(function):
    assert "Returns:" in function.__doc__
    assert "Raises:" in function.__doc__
