"""The browser's playground: its mathematics against the library's, and its controls."""

import re

import numpy as np
import pytest

import crowdlib as cl
from tests.browser import PHONE, needs_chromium

pytestmark = [pytest.mark.slow, needs_chromium]

ITEMS, QUALITY_SD = 12, 1.5
IS_IN_SIGHT = """element => {
    const {x, top, bottom} = element.getBoundingClientRect();
    return [top + 2, bottom - 2].every(y => element.contains(document.elementFromPoint(x + 9, y)));
}"""


@pytest.fixture
def playground(page, site):
    page.goto((site / "playground.html").as_uri())
    return page


def contests(count):
    rng = np.random.default_rng(0)
    for _ in range(count):
        settings = {
            "noise": rng.uniform(0.2, 3),
            "bias": float(rng.choice([0, 0.5, 1, 3])),
            "budget": 12 * int(rng.integers(1, 11)),
            "threshold": float(rng.choice([0.5, 0.2, 0.05, 0.01, 1e-4])),
        }
        sheets = rng.normal(0, QUALITY_SD, ITEMS) + rng.normal(0, settings["bias"], (120, 1))
        yield sheets + rng.normal(0, settings["noise"], sheets.shape), settings


def in_the_library(algorithm, sheets, settings):
    workers, prior = iter(sheets), cl.Prior(quality_sd=QUALITY_SD, bias_sd=settings["bias"])
    return cl.select(
        lambda batch: next(workers)[batch],
        ITEMS,
        algorithm,
        noise_sd=settings["noise"],
        prior=prior,
        trace=True,
    )


def in_the_browser(page, function, *arguments):
    return page.evaluate(f"given => PlaygroundModel.{function}(...given)", list(arguments))


def test_the_same_scores_give_the_same_requests_posterior_and_winners(playground):
    stops = set()
    for sheets, settings in contests(60):
        per_item, given = settings["budget"] / ITEMS, (sheets.tolist(), settings)
        run = in_the_library(cl.GKA(settings["threshold"], budget_per_item=per_item), sheets, settings)
        played = in_the_browser(playground, "gka", *given)
        assert list(map(sorted, played["batches"])) == [sorted(each.item) for each in run.trace]
        assert played["winner"] == run.winner
        stops.add(run.stop)

        belief = in_the_browser(playground, "posterior", played["batches"], *given)
        np.testing.assert_allclose(belief["mean"], run.posterior.mean, atol=1e-9)
        np.testing.assert_allclose(belief["covariance"], run.posterior.covariance, atol=1e-9)
        np.testing.assert_allclose(
            in_the_browser(playground, "fitness", belief), run.trace[-1].fitness, atol=1e-9
        )
        # Both sample these chances, with standard errors of at most 0.008 and 0.016.
        chances = in_the_browser(playground, "chancesOfBeingBest", belief)
        np.testing.assert_allclose(chances, cl.exact_max_probability(run.posterior), atol=0.07)

        uniform = in_the_library(cl.Uniform(per_item), sheets, settings)
        assert in_the_browser(playground, "uniform", *given)["winner"] == uniform.winner
    assert stops == {"decided", "budget"}


def test_a_contest_by_keyboard(playground):
    status = playground.locator("#playground [role=status]")
    playground.get_by_role("button", name="Score Dunes").focus()
    for key in ["Enter", "Tab", "Space"]:
        playground.keyboard.press(key)
    assert "Worker 1 gives Alps" in status.inner_text()
    playground.keyboard.press("Enter")
    assert "Worker 2 gives Alps" in status.inner_text() and "Scores left: 45" in status.inner_text()

    playground.get_by_role("button", name="Pick the winner").press("Enter")
    playground.get_by_role("button", name="Pick Alps: 2 scores").press("Enter")
    rows = playground.locator("[data-part=outcome] tr").all_inner_texts()
    assert [row.split()[0] for row in rows[1:]] == ["You", "GKA", "Uniform"]
    assert rows[1].split()[1::2] == ["Alps", "3"] and rows[3].split()[3] == "48"

    playground.get_by_role("slider", name="Budget").press("ArrowRight")
    assert "Scores left: 60" in status.inner_text()


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_contest_by_touch_cannot_overspend(browser, site, theme):
    with browser.new_context(viewport=PHONE, has_touch=True, color_scheme=theme) as context:
        page = context.new_page()
        page.goto((site / "playground.html").as_uri())
        assert page.evaluate("document.documentElement.dataset.theme") == theme
        page.get_by_role("button", name="Score Forest").tap()
        status = page.locator("#playground [role=status]")
        for _ in range(4):
            page.get_by_role("button", name="Score each once").tap()
        assert "none was bought. Scores left: 11" in status.inner_text()

        last = page.get_by_role("button", name="Score Ruins")
        last.evaluate("row => row.scrollIntoView({block: 'center', behavior: 'instant'})")
        row = last.bounding_box()
        for _ in range(11 + 2):
            page.touchscreen.tap(row["x"] + 20, row["y"] + 20)
        assert "budget is spent" in status.inner_text() and "14 scores" in last.inner_text()
        choose = page.get_by_role("button", name="Pick the winner")
        assert status.evaluate(IS_IN_SIGHT) and choose.evaluate(IS_IN_SIGHT)
        choose.tap()
        page.get_by_role("button", name="Pick Forest").tap()
        assert page.locator("#playground .truth:visible").count() == ITEMS
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_the_chart_never_outlives_its_settings(playground):
    chart = playground.locator("[data-part=chart]")
    run = playground.get_by_role("button", name="Run a thousand contests")
    run.click()
    playground.get_by_text("The numbers").click()
    playground.get_by_role("slider", name="threshold").press("End")
    _, cost, error = chart.get_by_role("row", name="GKA at 0.0001").inner_text().split("\t")
    said = re.search(r"GKA was wrong (\S+) of the time and bought (\d+)", chart.inner_text())
    assert said[1] == error and int(said[2]) == pytest.approx(float(cost), abs=0.55)
    last_dot = chart.locator(".curve-0 circle:not(.ring)").last
    assert chart.locator(".ring").get_attribute("cx") == last_dot.get_attribute("cx")

    playground.get_by_role("slider", name="Noise").press("End")
    assert "settings have changed" in chart.inner_text()
    # Timers run in order, so the second of these comes after the run has had its turn.
    run.evaluate("""async button => {
        button.click();
        document.querySelector('[name=bias]').dispatchEvent(new Event('input'));
        await new Promise(resume => setTimeout(() => setTimeout(resume, 20)));
    }""")
    assert "settings have changed" in chart.inner_text()


def test_a_thousand_contests_agree_with_the_simulator(playground):
    playground.get_by_role("button", name="Run a thousand contests").click()
    playground.get_by_text("The numbers").click()
    _, cost, error = playground.get_by_role("row", name="GKA at 0.05").inner_text().split("\t")
    scenario = cl.Scenario.gaussian(ITEMS, QUALITY_SD, bias_sd=1)
    expected = cl.simulate(scenario, cl.GKA(0.05, budget_per_item=4), trials=50_000)
    # Five standard errors, since the browser's random numbers have no seed.
    assert float(error.rstrip("%")) / 100 == pytest.approx(expected.error, abs=0.065)
    assert float(cost) == pytest.approx(ITEMS * expected.scores_per_item, abs=2.3)
