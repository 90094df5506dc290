import base64
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from bracewise.outputs.blocks import RISK_COLOURS
from bracewise.outputs.outlines import Window, outlines
from bracewise.outputs.site_map import site_map


def sites(*rows):
    frame = pd.DataFrame(rows, columns=["site", "latitude", "longitude", "probability"])
    return frame.assign(beta=norm.isf(frame.probability.astype(float)))


def picture(rows):
    *_, figure = site_map(rows, "Collapse in 50 years")
    return ElementTree.fromstring(base64.b64decode(figure.source.partition(",")[2]))


def dots(svg):
    return svg.findall(".//*[@class='dots']/{*}circle")


def inside(ring, east, north):
    """By its winding number."""
    spokes = (ring - (east, north)) @ (1, 1j)
    return abs(np.angle(np.roll(spokes, -1) / spokes).sum()) > np.pi


@pytest.mark.parametrize(
    ("north", "east", "dry"),
    [(39.7, -105, True), (48.9, 2.3, True), (-25, 134, True), (67, -177, True), (26, -90, False), (47.6, -87.5, False)],
)
def test_known_places_are_land_or_water(north, east, dry):
    window = Window(east - 2, north - 2, east + 2, north + 2)
    land, water = (any(inside(r, east, north) for r in outlines(k, window)) for k in ("land", "water"))
    assert (land and not water) == dry


def test_four_states_meet_at_the_four_corners():
    points = np.concatenate(list(outlines("states", Window(-110, 36, -108, 38))))
    assert np.hypot(*(points - (-109.045, 37.0)).T).min() < 0.05


def test_the_likeliest_site_is_darkest_and_the_pacific_is_not_cut():
    guam, hawaii = dots(picture(sites(("Hawaii", 21.3, -157.9, 0.1), ("Guam", 13.4, 144.8, 1e-4))))
    assert RISK_COLOURS[0] in guam.get("fill") and RISK_COLOURS[-1] in hawaii.get("fill")
    assert float(guam.get("cx")) < float(hawaii.get("cx"))


@pytest.mark.parametrize("probability", [0.0, 1e-30, 0.003, 1.0])
def test_a_lone_site_is_drawn_and_its_name_stays_text(probability):
    svg = picture(sites(("<b>$x^$ & \x01é", 40.0, -77.0, probability)))
    assert len(dots(svg)) == 1
    assert any(text.startswith("<b>$x^$ &  é") for text in svg.itertext())


def test_thousands_of_sites_are_all_drawn_and_a_missing_one_is_owned_to():
    north, east, power = np.random.default_rng(1).uniform((25, -124, -5), (49, -67, -1), (3000, 3)).T
    rows = sites(*zip(range(3000), north, east, 10**power, strict=True), ("lost", None, None, 0.1))
    assert "1 of 3,001 sites" in next(site_map(rows, "Collapse"))
    assert len(dots(picture(rows))) == 3000
    assert not list(site_map(rows[:0], "Collapse"))
