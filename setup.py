"""Lists the packages, which pyproject.toml cannot both find and add the manual to."""

from setuptools import find_packages, setup

setup(packages=[*find_packages(include=["eisbreaker", "eisbreaker.*"]), "eisbreaker.manual"])
