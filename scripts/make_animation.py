"""Draws docs/figures/ocean.gif from the report's map. It needs Chromium on the PATH.

Usage: python scripts/make_animation.py
"""

import io
import shutil
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

import schoolsim

GIF = Path(__file__).parents[1] / "docs/figures/ocean.gif"
FIRST_MONTH, MONTHS = 12 * (1990 - 1962), 24
SHOTS_A_MONTH, MILLISECONDS = 3, 110
FRAMES_A_SECOND = 6
"""At which player.js plays."""

if __name__ == "__main__":
    with sync_playwright() as playwright:
        options = ["--disable-gpu", "--disable-background-networking"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=options)
        page = browser.new_page(offline=True, viewport={"width": 456, "height": 900})
        page.clock.install(time=0)
        page.set_content(schoolsim.watch("wcpo-5").html)
        page.clock.pause_at(60)
        page.select_option("[name=effort]", "Purse seine")
        page.get_by_label("Month", exact=True).fill(str(FIRST_MONTH))
        page.get_by_role("button").dispatch_event("click")
        page.get_by_role("button").evaluate("button => button.style.display = 'none'")
        page.get_by_label("Month", exact=True).blur()
        height = page.locator(".years").evaluate("line => line.getBoundingClientRect().bottom")
        shots = []
        for _ in range(MONTHS * SHOTS_A_MONTH):
            picture = page.screenshot(clip={"x": 0, "y": 0, "width": 456, "height": height})
            shots.append(Image.open(io.BytesIO(picture)).convert("RGB"))
            page.clock.run_for(round(1000 / FRAMES_A_SECOND / SHOTS_A_MONTH))
    palette = shots[len(shots) // 2].quantize(255, Image.Quantize.MEDIANCUT)
    first, *rest = (shot.quantize(palette=palette, dither=Image.Dither.NONE) for shot in shots)
    first.save(GIF, save_all=True, append_images=rest, duration=MILLISECONDS, loop=0, optimize=True)
    print(f"{GIF.name}: {GIF.stat().st_size / 1e6:.1f} MB")
