//! What each clause says, in words. The table of a kind of problem may reword some.
//!
//! `[[this]]` is left out, and `[[this//that]]` is the second, unless its placeholder can be filled.
//! The codes never change: programs rely on them.

mod band;

use crate::kernel::basis::clause::Clause;

pub struct Text {
    pub code: &'static str,
    pub claim: &'static str,
    pub failure: &'static str,
    /// What the rules do not cover, where none fits. Advice that depends on the model is in `advice`.
    pub hint: &'static str,
}

fn says(code: &'static str, claim: &'static str) -> Text {
    Text { code, claim, failure: "", hint: "" }
}

impl Text {
    pub fn claim(self, claim: &'static str) -> Self {
        Self { claim, ..self }
    }

    pub fn or(self, failure: &'static str) -> Self {
        Self { failure, ..self }
    }

    pub fn hint(self, hint: &'static str) -> Self {
        Self { hint, ..self }
    }
}

#[rustfmt::skip]
pub fn text(clause: Clause) -> Text {
    match clause {
        Clause::Band(clause) => band::text(clause),
        // The process.
        Clause::Defined(..) => says("defined", "{subject} is defined")
            .or("{subject} is undefined ({hazard}[[; it tends to {quote} there, so patch it as in if(x == 0, 1, sin(x)/x)]])"),
        Clause::Continuous(..) => says("continuous", "{subject} is continuous")
            .or("{subject} is not continuous"),
        Clause::VariancePositive => says("variance_positive", "the variance is positive")
            .or("the variance is not positive"),
        Clause::LocallyBounded => says("locally_bounded", "the coefficients are bounded near their jumps")
            .hint("a formula may be unbounded beside one"),
        Clause::Attracts => says("attracts", "the {end} end attracts")
            .or("the stock does not tend to the {end} end when left alone"),
        Clause::Repels => says("repels", "the {end} end does not attract").or("the stock may tend to the {end} end when left alone"),
        Clause::InfiniteEndIsNatural => says("infinite_end_is_natural", "the infinite {end} end is natural")
            .or("the stock can come from, or go to, the infinite {end} end in a finite time"),
        Clause::ConditionOnDiffusion => says("condition_on_diffusion", "continuous coefficients, positive variance; the left end attracts and the right does not"),
        // The holding cost.
        Clause::HoldingNonNegative => says("holding_non_negative", "the holding cost is not negative")
            .or("the holding cost is negative"),
        Clause::HoldingGrows => says("holding_grows", "the holding cost tends to infinity at the {end} end")
            .or("the holding cost [[tends to {quote}, not to infinity,//does not tend to infinity]] at the {end} end"),
        Clause::HoldingIntegrable => says("holding_integrable", "a fall has a finite mean holding cost (2.3), toward the {end} end")
            .or("the holding cost has no finite mean (2.3) toward the {end} end"),
        Clause::G0Grows => says("g0_grows", "a fall from the {end} end itself is infinitely dear (2.4)")
            .or("a fall from the {end} end itself is not infinitely dear (2.4)"),
        Clause::ConditionOnHolding => says("condition_on_holding", "c0 is continuous, non-negative and tends to infinity at both ends; (2.3) converges and (2.4) diverges"),
        // The ordering cost.
        Clause::OrderingFinite => says("ordering_finite", "every order is allowed")
            .or("an order is forbidden"),
        Clause::FixedCostPositive => says("fixed_cost_positive", "the smallest orders have a positive cost")
            .or("the smallest orders have no positive cost"),
        Clause::FixedCostStaysPositive => says("fixed_cost_stays_positive", "the fixed cost stays away from 0 at the {end} end")
            .or("the fixed cost falls to 0 or less at the {end} end"),
        Clause::Separable => says("separable", "a unit's price depends only on its level (2.6)")
            .or("a unit's price depends on more than its level (2.6), as seen")
            .hint("it was not seen to fail either"),
        Clause::OrderingMonotone => says("ordering_monotone", "a larger order up to one level costs no less (2.5)")
            .or("a larger order up to the same level costs less (2.5), starting"),
        Clause::OrderingClosed => says("ordering_closed", "the ordering cost is defined and continuous at the {end} end, where the stock may be")
            .or("the ordering cost is unbounded at the {end} end, where the stock can be")
            .hint("a formula with a singular part or a branch there is not covered"),
        Clause::ConditionOnOrdering => says("condition_on_ordering", "c1 = P(z) - Q(y) is continuous, with Q non-decreasing and the fixed cost[[ {quote}]] bounded away from 0"),
        Clause::IsInventory => says("is_inventory", "the model is one of inventory")
            .or("this is a condition of the inventory paper, and the model is a harvest"),
        // The infimum of F.
        Clause::ZetaFinite => says("zeta_finite", "a fall takes a finite mean time")
            .or("the stock can escape, or linger without limit, toward the {end} end, so a fall has no finite mean time"),
        Clause::G0Finite => says("g0_finite", "a fall has a finite mean holding cost")
            .or("the holding cost has no finite mean toward the {end} end"),
        Clause::EndReflects => says("end_reflects", "the {end} end is finite and reflects")
            .or("this policy needs a finite, reflecting {end} end, and the end is not one")
            .hint("a sticky end on this side is not covered"),
        Clause::TargetIsState => says("target_is_state", "the restart level is one that the stock can have")
            .or("the restart level is not one from which the stock can grow"),
        Clause::JumpsInSizeAlone => says("jumps_in_size_alone", "the ordering cost jumps only at few and exact sizes and levels"),
        Clause::OrderingHasFloor => says("ordering_has_floor", "every order costs some fixed amount beyond a price per unit"),
        Clause::PriceIsContinuous => says("price_is_continuous", "the ordering cost is smooth in y toward the {end} end"),
        Clause::MeshIsInside => says("mesh_is_inside", "the witness's mesh is well formed and lies in the domain"),
        Clause::SlopesAreEnclosed => says("slopes_are_enclosed", "the mean time and cost of a fall can be enclosed"),
        Clause::PairHasCost => says("pair_has_cost", "F can be enclosed at the best pair found"),
        Clause::NothingCheaperBeyond => says("nothing_cheaper_beyond", "no cheaper policy has a level"),
        Clause::FloorHolds => says("floor_holds", "no pair is cheaper than the best one found"),
        Clause::BestEndIsState => says("best_end_is_state", "the {end} end, toward which F is least, is a finite level that the stock can have, with a defined ordering cost"),
        Clause::Attained => says("attained", "F attains its minimum[[, with a level at the {end} end itself]]"),
        Clause::AttainedWidely => says("attained_widely", "F attains its minimum[[, with a level at the {end} end itself]]; the enclosures are wider than was asked"),
        Clause::BreakIsAttained => says("break_is_attained", "the best pair, which is on or near a break of the tariff, gets the better side of it")
            .or("F falls as the size or a level nears a break of the tariff, but the break itself is on the worse side; compare `<` with `<=`. The levels tend to those"),
        Clause::Unique => says("unique", "every other pair is strictly worse"),
        Clause::LimitIsKnown => says("limit_is_known", "F has the limit that the witness names"),
        Clause::AboveLimit => says("above_limit", "no pair does better than the limit at an end"),
        Clause::BeatsLimit => says("beats_limit", "some pair does as well as the limit at the {end} end")
            .or("every pair costs more than[[ {quote}// a limit]], which pairs ever nearer the {end} end approach"),
        Clause::BeatsNeverOrdering => says("beats_never_ordering", "some pair does as well as never ordering")
            .or("every pair does worse than never ordering, whose cost is {quote}, yet rarer and rarer orders approach that"),
        Clause::RareOrdersAreInReach => says("rare_orders_are_in_reach", "ordering ever beats never ordering")
            .hint("it could do so only at levels that the process all but never reaches"),
        Clause::CostBoundedBelow => says("cost_bounded_below", "F is bounded below").or("the long-run cost tends to minus infinity"),
        Clause::HasFixedCost => says("has_fixed_cost", "an order has a fixed cost")
            .or("with no fixed cost, every pair is beaten by a smaller order inside it"),
        Clause::MinimiserExists => says("minimiser_exists", "there is a best pair").or("there is no best pair"),
        Clause::MinimiserIsKnown => says("minimiser_is_known", "the best pair is known").or("the best pair is undecided"),
        // Condition 3.8 and the QVI.
        Clause::YIsInside => says("y_is_inside", "y* lies inside the domain, apart from z*"),
        Clause::SmoothInY => says("smooth_in_y", "the ordering cost is smooth enough in y")
            .or("the ordering cost has a kink in y, or a jump in its curvature,")
            .hint("only kinks in one of y, z and the size are covered"),
        Clause::SmoothInZ => says("smooth_in_z", "the ordering cost is smooth in z")
            .or("the ordering cost has a kink in z"),
        Clause::RDoesNotRise => says("r_does_not_rise", "the cost of waiting does not rise with the stock")
            .or("below y*, the cost of waiting rises with the stock"),
        Clause::ConditionOnG => says("condition_on_g", "c1 is smooth, and AG + c0[[ = {quote}]] does not rise below y*"),
        Clause::NothingBelowY => says("nothing_below_y", "y* is the left end, so the condition asks nothing"),
        Clause::GIsFinite => says("g_is_finite", "the order up to z* is allowed")
            .or("the order up to z* is forbidden for a stock")
            .hint("a claim on G is not checked where a size is forbidden"),
        Clause::GIsContinuous => says("g_is_continuous", "the cost of the order up to z* does not jump")
            .or("the cost of the order up to z* jumps"),
        Clause::FirstLine => says("first_line", "waiting costs at least F* (line 1)")
            .or("waiting would beat ordering at once (line 1) for a stock"),
        Clause::KinksAreConvex => says("kinks_are_convex", "waiting does not pay at a kink in the cost of reaching z* (line 1)")
            .or("waiting would pay (line 1) at a kink in the cost of reaching z*,"),
        Clause::SecondLine => says("second_line", "no other first move beats going straight to z* (line 2)")
            .or("another first order beats going straight to z* (line 2) for a stock"),
        Clause::Qvi => says("qvi", "inside the domain, AG + c0 >= F* below y*, no order does better than G allows, and the last two lines hold by construction"),
        Clause::QviAtEnd => says("qvi_at_end", "y* is the left end, so G = g0 - F* zeta inside the domain, and F >= F* gives the second line"),
        // Lemma 3.15.
        Clause::NoiseOfGIsBounded => says("noise_of_g_is_bounded", "sigma dc1/dy is bounded below y*")
            .or("sigma dc1/dy is unbounded toward the {end} end"),
        Clause::NoiseOfGRises => says("noise_of_g_rises", "|G' sigma| does not fall near the right end")
            .or("|G' sigma| falls all the way to the {end} end"),
        Clause::NoiseOfGHasMean => says("noise_of_g_has_mean", "(G' sigma)^2 has a finite mean under every (y, z) policy short of the right end")
            .or("(G' sigma)^2 has an infinite mean toward the {end} end"),
        // All policies.
        Clause::InfimumIsKnown => says("infimum_is_known", "the best that pairs can do is known"),
        Clause::NeverOrderingHasCost => says("never_ordering_has_cost", "never ordering has a known cost"),
        Clause::NoExplosion => says("no_explosion", "the process cannot reach the infinite {end} end")
            .hint("the proof for all policies needs a process that does not explode"),
        Clause::ReflectionIsCostly => says("reflection_is_costly", "reflection does not pay")
            .hint("give `reflection` a value that is not negative"),
        Clause::StickinessIsIrrelevant => says("stickiness_is_irrelevant", "ordering wins however long the sticky end holds the stock")
            .hint("the model does not say how sticky the end is"),
        Clause::FloorExtends => says("floor_extends", "the bound for (y, z) policies extends to those that go ever nearer the {end} end")
            .hint("the proof needs a cost of ordering that is not negative, or a price that is bounded there"),
        Clause::PayoutIsBounded => says("payout_is_bounded", "what one order pays is bounded")
            .or("costs are not bounded below: ever larger orders pay without limit"),
        Clause::OrderingIsBest => says("ordering_is_best", "no admissible policy costs less than the best (s,S) policy"),
        Clause::NeverOrderingIsBest => says("never_ordering_is_best", "no admissible policy costs less than never ordering"),
        Clause::BarrierIsBest => says("barrier_is_best", "no admissible policy does better than the barrier, which ever smaller orders approach"),
        Clause::InfimumIsLeast => says("infimum_is_least", "no admissible policy does better than this, which (y, z) policies approach but no pair attains"),
        Clause::OneOfTwoIsBest => says("one_of_two_is_best", "no admissible policy does better than both never ordering and the best (y, z) policies; neither of those was shown the better throughout"),
        Clause::BestFromNearTarget => says("best_from_near_target", "no admissible policy does better, from any start; but a start too far from the best levels may be unable to do as well, since the moves from there may be forbidden"),
        Clause::BestOfSteadyPayers => says("best_of_steady_payers", "no policy does better among those whose outlays grow at most in proportion to time; one that pays ever more, and takes in more still, is not admitted"),
        Clause::EndsAtRightEnd => says("ends_at_right_end", "whatever is ordered, the stock spends almost all its time near the right end in the long run, and no policy lowers its cost"),
        // One policy.
        Clause::HasCosts => says("has_costs", "the model has costs").or("the model has no [costs]"),
        Clause::LevelsAreInOrder => says("levels_are_in_order", "y < z, both in the domain")
            .or("the policy needs y < z, both in the domain"),
        Clause::EndIsState => says("end_is_state", "the {end} end is a state")
            .or("the {end} end is not in the state space, so no order can start or end there"),
        Clause::OrderIsAllowed => says("order_is_allowed", "this order is allowed")
            .or("the cost is infinite: this order is forbidden"),
        Clause::OrderReachesTarget => says("order_reaches_target", "z is the restart level")
            .or("every harvest must cut down to the `restart` level, and this z is another"),
        Clause::ReflectionIsPriced => says("reflection_is_priced", "reflection has a price")
            .or("this policy needs `reflection` under [costs]; it may be 0"),
        Clause::CycleCostIsFinite => says("cycle_cost_is_finite", "the holding cost is integrable at the end that this policy visits")
            .or("the cost is infinite: the holding cost grows too fast at the end that this policy visits"),
        Clause::ReflectionIsFinite => says("reflection_is_finite", "s has a positive limit at the {end} end")
            .or("the cost is infinite: s vanishes at the {end} end, so the amount of reflection is infinite"),
        Clause::FiguresAreEnclosed => says("figures_are_enclosed", "each figure lies in its enclosure"),
        Clause::FiguresAreEnclosedWidely => says("figures_are_enclosed_widely", "each figure lies in its enclosure, though some are wider than was asked"),
        Clause::OrderingIsCheaper => says("ordering_is_cheaper", "F* is below the cost of ordering just in time")
            .or("ordering just in time costs less than F*"),
        Clause::OneKindIsCheapest => says("one_kind_is_cheapest", "one kind is cheapest for all values in the ranges"),
        // Closed forms and claims.
        Clause::ModelIsReadable => says("model_is_readable", "the model's constants are defined, and its ends in order"),
        Clause::FormulaIsReadable => says("formula_is_readable", "the formula's constants are defined"),
        Clause::FormulaPositive => says("formula_positive", "the formula is positive").or("the formula is not positive"),
        Clause::SmoothBetweenKinks => says("smooth_between_kinks", "the formula is smooth between its kinks"),
        Clause::SlopeIsContinuous => says("slope_is_continuous", "the formula's slope is continuous")
            .or("the formula's slope jumps"),
        Clause::Identity(..) => says("identity", "{equation} is an identity")
            .or("{equation} fails")
            .hint("it was not seen to fail either, and agreement in digits is no proof"),
        Clause::SlopeVanishesAgainstS => says("slope_vanishes_against_s", "the slope over s tends to 0 at the right end")
            .or("the slope over s does not tend to 0 at the right end, as seen"),
        Clause::DensityIsVerified => says("density_is_verified", "the density that it integrates has a closed form"),
        Clause::SpecialFunctionFits => says("special_function_fits", "a special function in it behaves as needed")
            .hint("the kernel has no rule for it"),
        Clause::IsFunction(..) => says("is_function", "{equation} is an identity, and the formula has the sign, the continuity and the limit that it needs"),
        Clause::IsG => says("is_g", "it solves AG + c0 = F* above y* with its slope over s tending to 0, and G(x) = c1(x, z*) + G(z*) up to y*"),
        Clause::IsOptimal(..) => says("is_optimal", "it is identical with {claim}, as the first-order conditions give that")
            .or("it less {claim} is {quote}")
            .hint("agreement in digits is no proof, and a proof needs zeta, g0, y and z in closed form"),
        Clause::IsWithinRounding => says("is_within_rounding", "it is right to the digits given")
            .or("it is not right to the digits given"),
        Clause::IsEnd(..) => says("is_end", "{claim} is that end of the domain"),
    }
}
