//! The statements that the rules for bands decide, each with what it says when it holds.

use crate::expr::Side;

/// A side names the moves that lead away from it: up from the left, and down from the right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BandClause {
    // The setting.
    /// The discount rate is positive or zero, and positive if ruin has a finite cost.
    DiscountIsValid,
    /// The end has a class, and is finite if the process can reach it.
    EndIsKnown,
    /// An end that is said to stop the process is not an entrance that the stock can be put on.
    RuinHasOneReading,
    /// The level named by `start` is a state.
    StartIsState,
    /// The cost of these moves is defined.
    MoveIsDefined(Side),
    /// It is P(z) - Q(y), with no move forbidden.
    MoveIsSeparable(Side),
    /// P and Q are continuous, up to each end that is a state.
    PricesAreContinuous(Side),
    /// The smallest move does not pay.
    FixedCostIsNotNegative(Side),
    /// c0 has a known value at the end, which holds the process.
    HeldCostIsKnown,

    // The exact solution.
    /// A band was proposed.
    BandIsFound,
    /// The band's levels are in order, and its actions are ones that the model allows.
    BandIsAllowed,
    /// Waiting beyond the mesh has a finite cost.
    WaitingIsFinite,
    /// The solutions can be enclosed.
    SolutionsAreEnclosed,
    /// The equations of the two sides have a solution.
    EquationsAreSolved,
    /// The sticky end does not hold the process under this band.
    StickinessIsIrrelevant,

    // The floor.
    /// Hypothesis 1: beyond the trigger on this side, waiting never beats moving.
    WaitingNeverWins(Side),
    /// Hypothesis 2: none of these moves beats the band.
    NoMoveWins(Side),
    /// Hypothesis 3: what the end does to the process does not beat moving.
    EndNeverWins,
    /// The value function grows slowly enough toward the end to be a floor.
    GrowthIsTame,

    // Conclusions.
    /// No admissible policy does better than the band, from any level.
    BandIsBest,
    /// No admissible policy does better than the band, from `start`.
    BandIsBestFromStart,
    /// No admissible policy does better than never moving, from any level.
    NeverMovingIsBest,
    /// No admissible policy does better than the limit of bands whose target tends to an end.
    LimitIsLeast,
    /// The value function of the reported policy satisfies the QVI everywhere.
    Qvi,
    /// Some policy is shown to be best.
    BestIsNamed,
    /// No round trip pays.
    NoRoundTripPays,
    /// A push toward the end earns no more than its reflection costs.
    NoReflectionPays,
    /// The discount outruns the growth of the reward.
    DiscountBeatsGrowth,

    // Claims.
    /// The best policy makes the moves that a claim speaks of.
    SideActs,
    StartIsNamed,
    IsBestFromEveryLevel,
    HasNoRival,
    /// The constant is identical with that figure of the best band.
    IsOfBestBand,

    // A given band.
    /// The model has these moves.
    MovesAreOffered(Side),
    /// Each move leads inward, within the domain, and stops short of the other trigger.
    GivenLevelsAreInOrder,
    /// The process can reach a trigger at this end.
    TriggerIsReached,
    /// The moves of a barrier have no fixed cost.
    BarrierHasNoFixedCost(Side),
    /// The band acts before an end that would hold the process at an infinite cost.
    ForbiddenEndIsAvoided,
}
