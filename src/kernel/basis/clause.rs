//! The statements that the rules decide, each with what it says when it holds.

mod band;

use crate::expr::Hazard;
use crate::statement::Claim;
pub use band::BandClause;

/// One of the model's formulas, or one that is proposed or claimed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Drift,
    Variance,
    Holding,
    Ordering,
    /// c1(x, x).
    Diagonal,
    Formula,
    /// sigma^2 times a claimed speed density.
    VarianceTimesFormula,
}

/// What a closed form must solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equation {
    ScaleDensity,
    SpeedDensity,
    /// That of an integral of a density.
    Integral,
    Zeta,
    G0,
    /// That of w_f.
    Slope,
    GammaFactor,
    /// The two lines of (3.33).
    GAbove,
    GBelow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clause {
    // The process.
    /// The subject is defined.
    Defined(Subject, Hazard),
    /// The subject is continuous.
    Continuous(Subject),
    /// The variance is positive.
    VariancePositive,
    /// The coefficients are bounded near their jumps.
    LocallyBounded,
    /// The end attracts.
    Attracts,
    /// The end does not attract.
    Repels,
    /// The infinite end is natural.
    InfiniteEndIsNatural,
    /// Continuous coefficients, positive variance; the left end attracts and the right does not.
    ConditionOnDiffusion,

    // The holding cost.
    /// c0 is non-negative.
    HoldingNonNegative,
    /// c0 tends to infinity at the end.
    HoldingGrows,
    /// (2.3) holds at the end.
    HoldingIntegrable,
    /// (2.4) holds at the end.
    G0Grows,
    /// c0 is continuous, non-negative and tends to infinity at both ends; (2.3) converges and (2.4)
    /// diverges.
    ConditionOnHolding,

    // The ordering cost.
    /// c1 is finite.
    OrderingFinite,
    /// The fixed cost c1(x, x) is positive.
    FixedCostPositive,
    /// c1(x, x) stays away from 0 at the end.
    FixedCostStaysPositive,
    /// (2.6) holds.
    Separable,
    /// c1 does not rise with y.
    OrderingMonotone,
    /// c1 is defined and continuous at the end, which may be a state.
    OrderingClosed,
    /// c1 = P(z) - Q(y) is continuous, with Q non-decreasing and the fixed cost bounded away from
    /// 0.
    ConditionOnOrdering,
    /// The model is one of inventory.
    IsInventory,

    // The infimum of F.
    /// zeta is finite.
    ZetaFinite,
    /// g0 is finite.
    G0Finite,
    /// The end is finite and reflects.
    EndReflects,
    /// The restart level is one that the stock can have.
    TargetIsState,
    /// c1 jumps only with the size of an order, at few and exact sizes.
    JumpsInSizeAlone,
    /// Every order costs some fixed amount beyond a price per unit.
    OrderingHasFloor,
    /// c1 is smooth in y toward the end.
    PriceIsContinuous,
    /// The witness's mesh is well formed and lies in the domain.
    MeshIsInside,
    /// The mean time and cost of a fall can be enclosed.
    SlopesAreEnclosed,
    /// F can be enclosed at the best pair found.
    PairHasCost,
    /// No cheaper policy has a level.
    NothingCheaperBeyond,
    /// No pair is cheaper than the best one found.
    FloorHolds,
    /// The end, toward which F is least, is a finite state at which c1 is defined.
    BestEndIsState,
    /// F attains its minimum.
    Attained,
    /// F attains its minimum; the enclosures are wider than was asked.
    AttainedWidely,
    /// The best size, which is on or near a break of the tariff, gets the better side of it.
    BreakIsAttained,
    /// Every other pair is strictly worse.
    Unique,
    /// F has the limit that the witness names.
    LimitIsKnown,
    /// No pair does better than the limit at an end.
    AboveLimit,
    /// Some pair does as well as the limit at the end.
    BeatsLimit,
    /// Some pair does as well as never ordering.
    BeatsNeverOrdering,
    /// Ordering ever beats never ordering.
    RareOrdersAreInReach,
    /// F is bounded below.
    CostBoundedBelow,
    /// An order has a fixed cost.
    HasFixedCost,
    /// There is a best pair.
    MinimiserExists,
    /// The best pair is known.
    MinimiserIsKnown,

    // Condition 3.8 and the QVI.
    /// y* lies inside the domain, apart from z*.
    YIsInside,
    /// c1 is C1 in y, and c1(y, z*) is C2.
    SmoothInY,
    /// c1 is C1 in z.
    SmoothInZ,
    /// AG + c0 does not rise.
    RDoesNotRise,
    /// c1 is smooth, and AG + c0 does not rise below y*.
    ConditionOnG,
    /// y* is the left end, so the condition asks nothing.
    NothingBelowY,
    /// G is finite.
    GIsFinite,
    /// G is continuous.
    GIsContinuous,
    /// AG + c0 >= F*.
    FirstLine,
    /// Each kink of G bends the way that the first line asks.
    KinksAreConvex,
    /// The second line holds.
    SecondLine,
    /// Inside the domain, AG + c0 >= F* below y*, no order does better than G allows, and the last two lines hold by
    /// construction.
    Qvi,
    /// y* is the left end, so G = g0 - F* zeta throughout, and F >= F* gives the second line.
    QviAtEnd,

    // Lemma 3.15.
    /// sigma dc1/dy is bounded below y*.
    NoiseOfGIsBounded,
    /// |G' sigma| does not fall near the right end.
    NoiseOfGRises,
    /// (G' sigma)^2 has a finite mean under every (y, z) policy short of the right end.
    NoiseOfGHasMean,

    // All policies.
    /// The best that pairs can do is known.
    InfimumIsKnown,
    /// Never ordering has a known cost.
    NeverOrderingHasCost,
    /// The process cannot reach the infinite end.
    NoExplosion,
    /// Reflection does not pay.
    ReflectionIsCostly,
    /// Ordering wins however long the sticky end holds the stock.
    StickinessIsIrrelevant,
    /// The bound for (y, z) policies extends to those that go ever nearer the end.
    FloorExtends,
    /// What one order pays is bounded.
    PayoutIsBounded,
    /// No admissible policy costs less than the best (s,S) policy.
    OrderingIsBest,
    /// No admissible policy costs less than never ordering.
    NeverOrderingIsBest,
    /// No admissible policy does better than the barrier, which ever smaller orders approach.
    BarrierIsBest,
    /// No admissible policy does better than this, which (y, z) policies approach and none attains.
    InfimumIsLeast,
    /// No admissible policy does better than both never ordering and the best (y, z) policies;
    /// neither of those was shown the better throughout.
    OneOfTwoIsBest,
    /// No admissible policy costs less from any start, but a low start may be unable to do as well.
    BestFromNearTarget,
    /// No policy does better whose positive payments up to the time T have a mean that is O(T).
    BestOfSteadyPayers,
    /// Whatever is ordered, the stock spends almost all its time near the right end in the long
    /// run, and no order changes its cost.
    EndsAtRightEnd,

    // One policy.
    /// The model has costs.
    HasCosts,
    /// y < z, both in the domain.
    LevelsAreInOrder,
    /// The end is a state.
    EndIsState,
    /// This order is allowed.
    OrderIsAllowed,
    /// z is the restart level.
    OrderReachesTarget,
    /// Reflection has a price.
    ReflectionIsPriced,
    /// c0 is integrable at the end that this policy visits.
    CycleCostIsFinite,
    /// s has a positive limit at the end.
    ReflectionIsFinite,
    /// Each figure lies in its enclosure.
    FiguresAreEnclosed,
    /// Each figure lies in its enclosure, though some are wider than was asked.
    FiguresAreEnclosedWidely,
    /// F* is below the cost of ordering just in time.
    OrderingIsCheaper,
    /// One kind is cheapest for all values in the ranges.
    OneKindIsCheapest,

    // Closed forms and claims.
    /// The model's constants are defined, and its ends in order.
    ModelIsReadable,
    /// The formula's constants are defined.
    FormulaIsReadable,
    /// The formula is positive.
    FormulaPositive,
    /// The formula is smooth between its kinks.
    SmoothBetweenKinks,
    /// The formula's slope is continuous.
    SlopeIsContinuous,
    /// The equation is an identity.
    Identity(Equation),
    /// The slope over s tends to 0 at the right end.
    SlopeVanishesAgainstS,
    /// The density that it integrates has a closed form.
    DensityIsVerified,
    /// A special function in it behaves as needed.
    SpecialFunctionFits,
    /// The equation is an identity, and the formula has the sign, the continuity and the limit that
    /// it needs.
    IsFunction(Equation),
    /// It solves AG + c0 = F* above y* with its slope over s tending to 0, and G(x) = c1(x, z*) +
    /// G(z*) up to y*.
    IsG,
    /// It is identical with the optimal value, as the first-order conditions give that.
    IsOptimal(Claim),
    /// The optimal value is that end of the domain.
    IsEnd(Claim),
    /// The optimal value rounds to the figure.
    IsWithinRounding,

    /// Discounting and two-sided control.
    Band(BandClause),
}

impl From<BandClause> for Clause {
    fn from(clause: BandClause) -> Self {
        Self::Band(clause)
    }
}
