"""Chromium opens the page offline and without an error, and its controls work."""

import shutil

import stored
from playwright.sync_api import Page, sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update"]

# Labels that leave their figure or meet another. A label's box is taller than its letters.
MISPLACED_TEXT = """() => [...document.querySelectorAll("svg")].flatMap((svg) => {
    const frame = svg.getBoundingClientRect();
    const labels = [...svg.querySelectorAll("text")].map((text) => {
        const { left, right, top, bottom, width, height } = text.getBoundingClientRect();
        const slack = Math.min(width, height) / 5;
        const box = [left + slack, right - slack, top + slack, bottom - slack];
        return { words: text.textContent, box };
    });
    const leaves = ([l, r, t, b]) =>
        l < frame.left || r > frame.right || t < frame.top || b > frame.bottom;
    const meet = (a, b) => a !== b && a[0] < b[1] && b[0] < a[1] && a[2] < b[3] && b[2] < a[3];
    return labels
        .filter(({ box }) => leaves(box) || labels.some((other) => meet(box, other.box)))
        .map(({ words }) => words);
})"""


def column(page: Page, number: int) -> list[str]:
    """Return the cells of one column in the table of runs, counted from 1."""
    return page.locator(f"#run-table td:nth-child({number})").all_text_contents()


def check_runs(page: Page) -> None:
    """Sort, turn pages and filter, and hold the table against results.json."""
    runs = stored.runs()
    counts = sorted(run["evaluations"] for run in runs)
    heading = page.get_by_role("button", name="Evaluations")
    heading.click()
    assert [int(cell) for cell in column(page, 7)] == counts[:25]
    heading.click()
    page.click("#next")
    assert [int(cell) for cell in column(page, 7)] == counts[::-1][25:50]

    page.fill("#filter", "<SCRIPT> tangent")
    name = next(run["objective"] for run in runs if "<script>" in run["objective"])
    assert column(page, 1) == [name] * 4
    page.fill("#filter", "")
    page.select_option("#status", "violated")
    violated = [run for run in runs if run["status"] == "violated"]
    assert column(page, 5) == ["violated"] * len(violated)
    assert "violated" in page.locator("#answer .failure").inner_text()


def check_slider(page: Page) -> None:
    """Step through a run: n samples have n - 1 pieces between them."""
    slider = page.locator(".slider").first
    slider.locator("select").select_option(label="parabola")
    slider.locator("input").focus()
    page.keyboard.press("End")
    run = next(run for run in stored.runs() if run["strategy"] == "parabola")
    for n in (run["evaluations"], run["evaluations"] - 1):
        assert slider.locator("output").inner_text().startswith(f"n = {n},")
        for layer, parts in ((".samples", n), (".bound", n - 1)):
            assert (slider.locator(layer).get_attribute("d") or "").count("M") == parts
        page.keyboard.press("ArrowLeft")


def check_figures(page: Page) -> None:
    """Switch the profiles, and then measure the labels of every figure."""
    page.select_option("#view", index=1)
    assert page.locator(".view").first.is_hidden()
    assert page.locator(".view").nth(1).is_visible()
    page.locator("details").evaluate_all("all => all.forEach(d => d.open = true)")
    page.locator(".view").evaluate_all("all => all.forEach(v => v.hidden = false)")
    misplaced = page.evaluate(MISPLACED_TEXT)
    assert not misplaced, misplaced
    links = page.locator("a").evaluate_all(
        "all => all.map(a => a.getAttribute('href'))"
    )
    for link in links:
        assert link.startswith("#") or (stored.folder() / link).is_file(), link


def main() -> None:
    """Run the checks while listening for anything that the page should not do."""
    address = (stored.folder() / "index.html").as_uri()
    complaints: list[str] = []
    requests: list[str] = []
    with sync_playwright() as playwright:
        chromium = shutil.which("chromium")
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        page = browser.new_page()
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error.message))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        assert page.title().startswith("</title><script>")
        assert page.locator("script:not([type]), img, svg b").count() == 0
        check_runs(page)
        check_slider(page)
        check_figures(page)
        browser.close()
    assert not complaints, complaints
    assert requests == [address], requests
    print("Chromium sorted, filtered and moved the slider, with no error or request")


if __name__ == "__main__":
    main()
