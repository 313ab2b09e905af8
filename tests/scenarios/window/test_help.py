"""The manual in the window."""

from eisbreaker.app.gui.dialogs.help_browser import HelpBrowser, manual_folder


def test_the_help_lists_every_page_for_users(user):
    pages = HelpBrowser(user.window).pages
    listed = {pages.item(k).text() for k in range(pages.count())}
    titles = {
        path.read_text(encoding="utf-8").splitlines()[0].removeprefix("# ")
        for path in manual_folder().glob("*.md")
    }
    assert titles - listed == {"Architecture", "Performance"}
