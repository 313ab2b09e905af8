"""The changes to a project. Each gives a new one."""
