import pytest

from hheda_core import Plan
from hheda_core.views.front_chart import Curve, Marks, front_figure
from tests.support import make_instance

DAY = make_instance([(0, 0), (1, 0)])


@pytest.mark.parametrize(("earlier", "top"), [(110, None), (188, 200)])
def test_the_axis_rises_only_where_the_legend_would_cover_a_curve(earlier, top):
    front = [Plan(km, level, 20, 3, 0, True, b"") for level, km in ((18, 100), (20, 190))]
    curve = Curve("Earlier", [(18, earlier), (20, 195)], 20, 1)
    axis = front_figure(DAY, front, "Now", Marks(), [curve], 400).layout.yaxis
    assert axis.autorangeoptions.include == pytest.approx(top)
