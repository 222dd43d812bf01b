import numpy as np

from jcap_model.maps.canvas import MapCanvas
from jcap_model.maps.figure import FEW
from jcap_model.maps.frame import DrawnLeg, draw_legs
from jcap_model.maps.routes import Operator


def test_the_less_a_leg_is_ours_the_more_its_line_is_broken():
    gaps = []
    for operator in Operator:
        canvas = MapCanvas(320, 20, "white", 2)
        draw_legs(canvas, [DrawnLeg(np.linspace((10, 10), (310, 10), 101), "black", operator=operator)], FEW)
        inked = np.asarray(canvas.image)[20, :, 0] == 0
        gaps.append(np.count_nonzero(np.diff(inked)) // 2 - 1)
    assert gaps[0] == 0 and gaps == sorted(set(gaps))
