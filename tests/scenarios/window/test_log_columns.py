import pytest
from simulated_logs import AMPS, VOLTS, T, table


def choose(choice, key):
    choice.show_key(key)
    choice.activated.emit(choice.currentIndex())


def test_the_columns_of_a_log_are_asked_once_and_can_be_corrected(user, tmp_path):
    for name in ("first.txt", "second.txt"):
        (tmp_path / name).write_text(table({"Chrono [h]": T / 3600, "U": VOLTS, "Last": AMPS}))
    user.drop(tmp_path / "first.txt")
    assert not user.dialog.ok.isEnabled()
    choose(user.dialog.choices.current_unit, "mA")
    user.click("Open")
    user.drop(tmp_path / "second.txt")
    user.command("again")
    choose(user.dialog.choices.current_unit, "A")
    user.click("Open")
    first, second = (entry.log for entry in user.document.project.logs)
    assert second.time == pytest.approx(T)
    assert (1e3 * first.current, second.current) == (pytest.approx(AMPS), pytest.approx(AMPS))
