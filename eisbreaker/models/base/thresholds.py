"""The numbers by which points are screened, arcs are named and answers are graded, with reasons.

What is usual for one type of cell stands in its own declaration. Shares are of |Z| unless stated.
"""

import math

# --- The instrument

# Data sheets give 0.3% on |Z|. A misfit below that is no fault of a model.
ACCURACY = 0.003
# Past this ratio of Im to Re, one inductor and a delay no longer describe the cables.
CABLE_REACTANCE = 0.25
# Leads couple by about this much (1 µH a metre, over a hand's width). Where that is as large as
# the cell, above the frequency at which potentiostats lose accuracy, the reading is the leads'.
LEADS_H, BANDWIDTH_HZ = 1e-7, 1e5
# Leads that are joined to nothing have up to a few nanofarads between them.
LEADS_F = 3e-9
# A bolted short has tens of microohms; the largest cells have some hundreds.
SHORT_OHM = 5e-5
# Two current ranges disagree by their calibration, which is from a half to a few percent.
STEP_SIZES = (0.005, 0.06)
# Re below minus this share is 6° past a pure reactance, more than any phase error.
NEGATIVE = 0.1
# Instrument makers call a cell non-linear from this share of harmonics.
HARMONICS = 0.05

# --- The bench

# Chance gives a miss of this many times the noise once in millions of points.
SIGMAS = 5.5
# A stray point is also off by several times the instrument's accuracy.
STRAY = 0.01
# Pumps turn at this rate or slower, and a slower point lasts long enough for a bubble to move.
PUMP_HZ = 1.5
# Points that scatter by the first say less than their neighbours' curve does. By the second, they
# hide an arc as large as the ohmic resistance.
SCATTERED, HOPELESS_NOISE = 0.05, 0.2
# A fault at more than this share of the points is the spectrum's, and no mask helps.
WIDESPREAD = 0.2
# One arc takes this many decades to rise and fall, and its model needs this many points.
LEAST_DECADES, LEAST_POINTS = 1.5, 12
# A stray's neighbours share less than this of its miss. In a bend of the curve they share most.
ALONE = 0.15
# More strays than this are no accidents, and each costs a refit.
MOST_STRAYS = 25
# What holds at this share of the points describes the whole spectrum.
NEARLY_ALL = 0.8
# In radians. At three points a decade, an ideal arc's phase turns by 0.37 from one to the next.
SMOOTH_TURN = 0.4

# --- Arcs

# A flatter arc has tails so long that they pass for ohmic resistance, or for another process.
LOWEST_ALPHA = 0.55
# Such an arc holds at most this many times its height in Re, beyond a point near its top.
WIDTH_OVER_HEIGHT = 3.0
# ω·τ at the last point. Up to the first, nine tenths of an arc's width are measured. Up to the
# second, its top is all but seen. Past the third it cannot be told from a line.
COMPLETE, TOP_SEEN, ENDLESS = 0.3, 1.5, 10.0
# Diffusion climbs at 45° and a capacitor at 90°; this is half way.
BLOCKING_SLOPE = math.tan(math.radians(67.5))
# A sweep that ends above these cannot show that there is no DC limit: diffusion across 125 µm of
# liquid tops out at the first, and across 10 µm at the second, as does a sluggish reaction.
SLOW_DIFFUSION_HZ, FAST_DIFFUSION_HZ = 0.026, 1.6
# Arcs whose times lie within this factor overlap, and look like one.
SAME_ARC = 4.0
# Two double layers in one cell do not differ by hundreds of times; a concentration does.
UNLIKE_DOUBLE_LAYER = 200.0
# In F/cm². Even a passive film has ten times this: less is a solid's bulk or its grains.
DIELECTRIC = 1e-7
# RT/F. Under load, no reaction's resistance times the current is less.
THERMAL_V = 0.0257

# --- Series

# Transport goes as the flow to the power −⅓ (a boundary layer) to −1 (supply).
FOLLOWS_FLOW, IGNORES_FLOW = -0.2, 0.07
# In the Tafel region activation goes as 1/current; transport holds or grows.
FOLLOWS_TAFEL, GROWS = -0.6, 0.1

# --- Models

# The Bayesian information criterion charges ln N for a parameter, with some 150 numbers measured.
PARAMETER_COST = 5.0
# The 95% point of χ² with three degrees of freedom, one for each part.
NEARLY = 8.0
# A pattern in the misfit past the first moves a modest arc by a tenth. Past the second, no value
# means anything.
HARMFUL_MISFIT, HOPELESS_MISFIT = 0.015, 0.1

# --- The answer, as shares of its total

# No decision turns on less. An end that stands half as high is as likely drift as a process.
NEGLIGIBLE = 0.03
SLIGHT = NEGLIGIBLE / 2
# A range as wide as the first still ranks the losses; one as wide as the second says nothing.
ROUGH, USELESS = 0.12, 0.6
# Standard errors in a 95% range.
COVERAGE = 1.96
