import pytest
from api.web.browser import Browser


@pytest.fixture(scope="module")
def browser():
    chromium = Browser()
    yield chromium
    chromium.driver.quit()


@pytest.fixture
def page(browser):
    browser.resize(1440, 900)
    yield browser
    browser.driver.get("about:blank")
