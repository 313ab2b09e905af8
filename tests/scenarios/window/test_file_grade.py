from dataclasses import replace

from eisbreaker.app.gui.panels.measurement_model import file_mark


def test_a_file_with_one_failed_sweep_is_not_marked_as_unusable(user):
    user.click("Try the example")
    good = user.entry
    failed = replace(good, failure="Too few points.")
    assert file_mark(user.document, [good, failed])[0] == "warning"
    assert file_mark(user.document, [failed, failed])[0] == "error"
