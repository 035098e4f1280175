from ._curve import Curve as Curve
from ._curve import Ratio as Ratio
from ._open_claim import OpenClaim as OpenClaim
from ._page import Page as Page
from ._study import Study as Study
