"""The number of each stream of random draws.

A stream's number fixes its draws, so never change one or use it again: give a new stream a free number.
`WIDTHS` lists the streams that also use the numbers after their own.
"""

import math

# The sample.
HOUSEHOLD_KIND = 0
COUPLE_COUNT = 1
ENTRANT_COUNT = 2  # and on, one for each stratum, in years in which the streams below are not drawn
WEALTH_RANK = 10
COUNCIL = 11
TENURE = 12
HOME_VALUE = 13
SAVINGS = 14
STATE_PENSION = 15
PRIVATE_PENSION = 16
LIVES_WITH_OTHERS = 17

# Health at entry.
STARTING_HEALTH = 100
EARLIER_MOVE_TIME = 101
EARLIER_STATE = 102

# Care, benefits and estates.
NURSING = 200
CONTINUING_HEALTHCARE = 201
PARTNER_CARE = 202
CLAIMS_ALLOWANCE = 203
HIGHER_RATE = 204
DEFERS = 205
QUALIFYING_RELATIVE = 206
LATE_SPOUSE = 207
DESCENDANTS = 208
PACKAGE = 209
HOME_PRICE = 211
TAKES_PAID_CARE = 213
OTHER_FAMILY = 214
CLAIM_ORDER = 215
COUNCIL_RATE = 216
NIGHT_PART = 217

# Choosing and keeping cover.
LAPSE = 300
CONSIDERS = 301
RISK_AVERSION = 302
BEQUEST = 303
STATE_PAYS = 304
USES_HOME = 305
OPTS_OUT = 306

# The lives in a book of policies.
POLICY_MOVE_TIME = 400
POLICY_NEXT_STATE = 401
POLICY_LAPSE = 402
POLICY_HOME_PRICE = 403

# One retiree's financial plan.
PLAN_HEALTH = 500
PLAN_HOME_PRICE = 501
FIRST_REGIME = 600
REGIME_SWITCH = 601
STOCK_RETURN = 602

HEALTH_MOVE = 1000  # and on: a time and a state for each move in a year

# These seed NumPy's generators, for a whole economy or book at once.
NUMPY_ECONOMY = 1
NUMPY_POLICY_SAMPLE = 2
NUMPY_HEALTH_TREND = 3

WIDTHS = {
    PACKAGE: 2,  # a normal draw takes two
    HOME_PRICE: 2,
    POLICY_HOME_PRICE: 2,
    STOCK_RETURN: 398,  # until enough are accepted
    HEALTH_MOVE: math.inf,
}
