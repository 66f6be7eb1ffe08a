//! What each clause says, in words.
//!
//! In a text, `<this|that>` is the first for an inventory and the second for a harvest. `[[this]]`
//! is left out, and `[[this//that]]` is the second, unless its placeholder can be filled. `{lt}` and
//! `{gt}` are the signs of inequality. The codes never change: programs rely on them.

use crate::kernel::basis::clause::Clause;

pub struct Words {
    pub code: &'static str,
    pub claim: &'static str,
    pub failure: &'static str,
    /// What to try where no rule fits the formula.
    pub advice: &'static str,
}

#[rustfmt::skip]
pub fn words(clause: Clause) -> Words {
    let (code, claim, failure, advice) = match clause {
        // The process.
        Clause::Defined(..) => (
            "defined",
            "{subject} is defined",
            "{subject} is undefined ({hazard})",
            "try writing it as a sum of terms in y, in z and in z - y",
        ),
        Clause::Continuous(..) => (
            "continuous",
            "{subject} is continuous",
            "{subject} is not continuous",
            "try writing it as a sum of terms in y, in z and in z - y",
        ),
        Clause::VariancePositive => (
            "variance_positive",
            "the variance is positive",
            "the variance is not positive",
            "",
        ),
        Clause::LocallyBounded => (
            "locally_bounded",
            "the coefficients are bounded near their jumps",
            "",
            "try continuous formulas",
        ),
        Clause::Attracts => (
            "attracts",
            "the {end} end attracts",
            "the {end} end does not attract: S is infinite there",
            "",
        ),
        Clause::Repels => (
            "repels",
            "the {end} end does not attract",
            "the {end} end attracts: S is finite there",
            "",
        ),
        Clause::InfiniteEndIsNatural => (
            "infinite_end_is_natural",
            "the infinite {end} end is natural",
            "the infinite {end} end is not natural",
            "",
        ),
        Clause::ConditionOnDiffusion => (
            "condition_on_diffusion",
            "continuous coefficients, positive variance; the left end attracts and the right does not",
            "",
            "",
        ),
        // The holding cost.
        Clause::HoldingNonNegative => (
            "holding_non_negative",
            "c0 is non-negative",
            "c0 is negative",
            "",
        ),
        Clause::HoldingGrows => (
            "holding_grows",
            "c0 tends to infinity at the {end} end",
            "c0 is not inf-compact, and (2.2) asks for infinity: it [[tends to {quote}//stays bounded above]] at the {end} end",
            "",
        ),
        Clause::HoldingIntegrable => (
            "holding_integrable",
            "(2.3) holds at the {end} end",
            "(2.3) fails: the integral of c0 dM diverges at the {end} end",
            "",
        ),
        Clause::G0Grows => (
            "g0_grows",
            "(2.4) holds at the {end} end",
            "(2.4) fails: g0 is bounded above at the {end} end",
            "",
        ),
        Clause::ConditionOnHolding => (
            "condition_on_holding",
            "c0 is continuous, non-negative and tends to infinity at both ends; (2.3) converges and (2.4) diverges",
            "",
            "",
        ),
        // The ordering cost.
        Clause::OrderingFinite => (
            "ordering_finite",
            "c1 is finite",
            "c1 is infinite",
            "try forbidding orders by their size z - y alone",
        ),
        Clause::FixedCostPositive => (
            "fixed_cost_positive",
            "<the fixed cost c1(x, x)|the fixed cost of a harvest> is positive",
            "no k1 > 0 bounds c1 below: c1(x, x) is not positive",
            "<F may be least|the rate may be greatest> for ever smaller <orders|harvests>; try adding a fixed cost",
        ),
        Clause::FixedCostStaysPositive => (
            "fixed_cost_stays_positive",
            "c1(x, x) stays away from 0 at the {end} end",
            "no k1 > 0 bounds c1 below: c1(x, x) falls to 0 or less at the {end} end",
            "",
        ),
        Clause::Separable => (
            "separable",
            "(2.6) holds",
            "(2.6) fails",
            "try writing c1 as P(z) - Q(y)",
        ),
        Clause::OrderingMonotone => (
            "ordering_monotone",
            "c1 does not rise with y",
            "(2.5) fails: c1 rises with y",
            "",
        ),
        Clause::OrderingClosed => (
            "ordering_closed",
            "<c1|the reward> is defined and continuous at the {end} end, which may be a state",
            "c1 is unbounded at the {end} end, which belongs to the state space",
            "try a formula with no singular part or branch there",
        ),
        Clause::ConditionOnOrdering => (
            "condition_on_ordering",
            "c1 = P(z) - Q(y) is continuous, with Q non-decreasing and the fixed cost[[ {quote}]] bounded away from 0",
            "",
            "",
        ),
        Clause::IsInventory => (
            "is_inventory",
            "the model is one of inventory",
            "this is a condition of the inventory paper, and the model is a harvest",
            "",
        ),
        // The infimum of F.
        Clause::ZetaFinite => (
            "zeta_finite",
            "<zeta|the mean time to regrow> is finite",
            "<M is infinite at the {end} end, so zeta is infinite|the stock can die out, or linger without limit, toward the {end} end, so the mean time to regrow is infinite>",
            "",
        ),
        Clause::G0Finite => (
            "g0_finite",
            "<g0|the running reward over a cycle> is finite",
            "<c0 dM has an infinite integral at the {end} end, so g0 is infinite|the running reward has no finite mean toward the {end} end>",
            "",
        ),
        Clause::EndReflects => (
            "end_reflects",
            "the {end} end is finite and reflects",
            "this policy needs a finite, reflecting {end} end, and the end is not one",
            "a sticky end on this side is not covered",
        ),
        Clause::TargetIsState => (
            "target_is_state",
            "the restart level is one that the stock can have",
            "the restart level is not one from which the stock can grow",
            "",
        ),
        Clause::JumpsInSizeAlone => (
            "jumps_in_size_alone",
            "<c1|the reward> jumps only with the size of <an order|a harvest>, at few and exact sizes",
            "",
            "try tiers in <z - y|y - z> alone",
        ),
        Clause::OrderingHasFloor => (
            "ordering_has_floor",
            "every <order costs|harvest costs> some fixed amount beyond a price per unit",
            "",
            "try adding a fixed cost",
        ),
        Clause::PriceIsContinuous => (
            "price_is_continuous",
            "<c1|the reward> is smooth in y toward the {end} end",
            "",
            "try a formula with finitely many kinks",
        ),
        Clause::MeshIsInside => (
            "mesh_is_inside",
            "the witness's mesh is well formed and lies in the domain",
            "",
            "",
        ),
        Clause::SlopesAreEnclosed => (
            "slopes_are_enclosed",
            "the mean time and <cost of a fall|reward of a rise> can be enclosed",
            "",
            "try fewer --digits, or formulas built from powers, exponentials and logarithms",
        ),
        Clause::PairHasCost => (
            "pair_has_cost",
            "<F|the rate> can be enclosed at the best pair found",
            "",
            "",
        ),
        Clause::NothingCheaperBeyond => (
            "nothing_cheaper_beyond",
            "no <cheaper|better> policy has a level",
            "",
            "<try costs that grow|try rewards that fall> toward that end",
        ),
        Clause::FloorHolds => (
            "floor_holds",
            "no pair is <cheaper|better> than the best one found",
            "",
            "",
        ),
        Clause::BestEndIsState => (
            "best_end_is_state",
            "the {end} end, toward which <F is least|the rate is greatest>, is a finite state at which <c1|the reward> is defined",
            "",
            "try a bounded domain, or <costs that grow|rewards that fall> there",
        ),
        Clause::Attained => (
            "attained",
            "<F attains its minimum|the reward rate attains its maximum>[[, with a level at the {end} end itself]]",
            "",
            "",
        ),
        Clause::AttainedWidely => (
            "attained_widely",
            "<F attains its minimum|the reward rate attains its maximum>[[, with a level at the {end} end itself]]; the enclosures are wider than was asked",
            "",
            "",
        ),
        Clause::BreakIsAttained => (
            "break_is_attained",
            "the best size, which is on or near a break of the tariff, gets the better side of it",
            "<F falls|the rate rises> as the size nears a break of the tariff, but the break itself is on the worse side; compare `{lt}` with `{lt}=`. The levels tend to those",
            "",
        ),
        Clause::Unique => ("unique", "every other pair is strictly worse", "", ""),
        Clause::LimitIsKnown => (
            "limit_is_known",
            "<F|the rate> has the limit that the witness names",
            "",
            "",
        ),
        Clause::AboveLimit => (
            "above_limit",
            "no pair does better than the limit at an end",
            "",
            "",
        ),
        Clause::BeatsLimit => (
            "beats_limit",
            "some pair does as well as the limit at the {end} end",
            "<F {gt}|the rate is below>[[ {quote}// its limit]] at every pair, yet tends to that value toward the {end} end",
            "",
        ),
        Clause::BeatsNeverOrdering => (
            "beats_never_ordering",
            "some pair does as well as never <ordering|harvesting>",
            "every pair does worse than never <ordering|harvesting>, whose <cost|reward> is {quote}, yet rarer and rarer <orders|harvests> approach that",
            "",
        ),
        Clause::RareOrdersAreInReach => (
            "rare_orders_are_in_reach",
            "<ordering|harvesting> ever beats never <ordering|harvesting>",
            "",
            "it could do so only at levels that the process all but never reaches; try a lower fixed cost",
        ),
        Clause::CostBoundedBelow => (
            "cost_bounded_below",
            "<F is bounded below|the rate is bounded above>",
            "<F tends to minus infinity|the reward is unbounded: its rate tends to infinity>",
            "",
        ),
        Clause::HasFixedCost => (
            "has_fixed_cost",
            "<an order|a harvest> has a fixed cost",
            "with no fixed cost, every pair is beaten by a smaller <order|harvest> inside it",
            "",
        ),
        Clause::MinimiserExists => (
            "minimiser_exists",
            "there is a best pair",
            "there is no <minimiser|best pair>",
            "",
        ),
        Clause::MinimiserIsKnown => (
            "minimiser_is_known",
            "the best pair is known",
            "<the minimiser|the best pair> is undecided",
            "",
        ),
        // Condition 3.8 and the QVI.
        Clause::YIsInside => ("y_is_inside", "y* lies inside the domain, apart from z*", "", ""),
        Clause::SmoothInY => (
            "smooth_in_y",
            "c1 is C1 in y, and c1(y, z*) is C2",
            "c1 is not C1 in y, or c1(y, z*) is not C2,",
            "try a cost whose kinks are in one of y, z and z - y",
        ),
        Clause::SmoothInZ => ("smooth_in_z", "c1 is C1 in z", "c1 is not C1 in z", ""),
        Clause::RDoesNotRise => (
            "r_does_not_rise",
            "AG + c0 does not rise",
            "AG + c0 rises below y*,",
            "",
        ),
        Clause::ConditionOnG => (
            "condition_on_g",
            "c1 is smooth, and AG + c0[[ = {quote}]] does not rise below y*",
            "",
            "",
        ),
        Clause::NothingBelowY => (
            "nothing_below_y",
            "y* is the left end, so the condition asks nothing",
            "",
            "",
        ),
        Clause::GIsFinite => (
            "g_is_finite",
            "G is finite",
            "G is infinite, as <the order up to z*|the cut down to z*> is forbidden,",
            "try a model that forbids no size",
        ),
        Clause::GIsContinuous => (
            "g_is_continuous",
            "G is continuous",
            "G jumps, so that AG is undefined,",
            "",
        ),
        Clause::FirstLine => (
            "first_line",
            "<AG + c0 {gt}= F*|waiting beyond y* earns no more than the best rate>",
            "the first line fails: <AG + c0 {lt} F*|waiting earns more than the best rate>",
            "",
        ),
        Clause::KinksAreConvex => (
            "kinks_are_convex",
            "each kink of G bends the way that the first line asks",
            "the first line fails: G has a kink that bends the wrong way",
            "",
        ),
        Clause::SecondLine => (
            "second_line",
            "the second line holds",
            "the second line fails: <an order|a harvest> does better than G allows,",
            "<try c1 = P(z) - Q(y)|try a reward that is a function of y less one of z>, or a tariff of straight lines",
        ),
        Clause::Qvi => (
            "qvi",
            "inside the domain, <AG + c0 {gt}= F* below y*, no order does better than G allows, and the last two lines hold by construction|neither waiting beyond y* nor another harvest does better than the value function allows>",
            "",
            "",
        ),
        Clause::QviAtEnd => (
            "qvi_at_end",
            "<y* is the left end, so G = g0 - F* zeta inside the domain, and F {gt}= F* gives the second line|y* is the right end, and inside the domain no harvest does better than the value function allows>",
            "",
            "",
        ),
        // Lemma 3.15.
        Clause::NoiseOfGIsBounded => (
            "noise_of_g_is_bounded",
            "sigma dc1/dy is bounded below y*",
            "sigma dc1/dy is unbounded toward the {end} end",
            "",
        ),
        Clause::NoiseOfGRises => (
            "noise_of_g_rises",
            "|G' sigma| does not fall near the right end",
            "|G' sigma| falls all the way to the {end} end",
            "",
        ),
        Clause::NoiseOfGHasMean => (
            "noise_of_g_has_mean",
            "(G' sigma)^2 has a finite mean under every (y, z) policy short of the right end",
            "(G' sigma)^2 has an infinite mean toward the {end} end",
            "",
        ),
        // All policies.
        Clause::InfimumIsKnown => (
            "infimum_is_known",
            "the best that pairs can do is known",
            "",
            "try adding a fixed cost",
        ),
        Clause::NeverOrderingHasCost => (
            "never_ordering_has_cost",
            "never <ordering has a known cost|harvesting has a known reward>",
            "",
            "",
        ),
        Clause::NoExplosion => (
            "no_explosion",
            "the process cannot reach the infinite {end} end",
            "",
            "the proof for all policies needs a process that does not explode",
        ),
        Clause::ReflectionIsCostly => (
            "reflection_is_costly",
            "reflection does not pay",
            "",
            "give `reflection` a value that is not negative",
        ),
        Clause::StickinessIsIrrelevant => (
            "stickiness_is_irrelevant",
            "ordering wins however long the sticky end holds the stock",
            "",
            "the model does not say how sticky the end is",
        ),
        Clause::FloorExtends => (
            "floor_extends",
            "the bound for (y, z) policies extends to those that go ever nearer the {end} end",
            "",
            "<the proof needs a cost of ordering that is not negative, or a price that is bounded there|the proof needs a bounded price per unit there, and a stock that cannot be ruined>",
        ),
        Clause::PayoutIsBounded => (
            "payout_is_bounded",
            "what one <order|harvest> pays is bounded",
            "<costs are not bounded below: ever larger orders pay without limit|the reward is unbounded: nothing stops ever larger cuts, which pay without limit>",
            "",
        ),
        Clause::OrderingIsBest => (
            "ordering_is_best",
            "no admissible policy <costs less than the best (s,S) policy|earns more than the best pair>",
            "",
            "",
        ),
        Clause::NeverOrderingIsBest => (
            "never_ordering_is_best",
            "no admissible policy <costs less than never ordering|earns more than never harvesting>",
            "",
            "",
        ),
        Clause::BarrierIsBest => (
            "barrier_is_best",
            "no admissible policy does better than the barrier, which ever smaller <orders|harvests> approach",
            "",
            "",
        ),
        Clause::InfimumIsLeast => (
            "infimum_is_least",
            "no admissible policy does better than this, which (y, z) policies approach but no pair attains",
            "",
            "",
        ),
        Clause::OneOfTwoIsBest => (
            "one_of_two_is_best",
            "no admissible policy does better than both never <ordering|harvesting> and the best (y, z) policies; neither of those was shown the better throughout",
            "",
            "",
        ),
        Clause::BestFromNearTarget => (
            "best_from_near_target",
            "no admissible policy does better, from any start; but a start too far from the restart level may be unable to do as well, since some sizes are forbidden",
            "",
            "",
        ),
        Clause::EndsAtRightEnd => (
            "ends_at_right_end",
            "<whatever is ordered, the stock spends almost all its time near the right end in the long run, and no policy lowers its cost|whatever is harvested, the stock dies out or dwindles, so harvests add nothing to the long-run reward>",
            "",
            "",
        ),
        // One policy.
        Clause::HasCosts => ("has_costs", "the model has costs", "the model has no [costs]", ""),
        Clause::LevelsAreInOrder => (
            "levels_are_in_order",
            "<y {lt} z|z {lt} y>, both in the domain",
            "the policy needs <y {lt} z|z {lt} y>, both in the domain",
            "",
        ),
        Clause::EndIsState => (
            "end_is_state",
            "the {end} end is a state",
            "the {end} end is not in the state space, so no <order|harvest> can start or end there",
            "",
        ),
        Clause::OrderIsAllowed => (
            "order_is_allowed",
            "this <order|harvest> is allowed",
            "<the cost is infinite: this order is forbidden|this harvest is forbidden>",
            "",
        ),
        Clause::OrderReachesTarget => (
            "order_reaches_target",
            "z is the restart level",
            "every harvest must cut down to the `restart` level, and this z is another",
            "",
        ),
        Clause::ReflectionIsPriced => (
            "reflection_is_priced",
            "reflection has a price",
            "this policy needs `reflection` under [costs]; it may be 0",
            "",
        ),
        Clause::CycleCostIsFinite => (
            "cycle_cost_is_finite",
            "<c0|the running reward> is integrable at the end that this policy visits",
            "<the cost is infinite: c0 grows|the reward is minus infinity: the running reward falls> too fast at the end that this policy visits",
            "",
        ),
        Clause::ReflectionIsFinite => (
            "reflection_is_finite",
            "s has a positive limit at the {end} end",
            "the cost is infinite: s vanishes at the {end} end, so the amount of reflection is infinite",
            "",
        ),
        Clause::FiguresAreEnclosed => (
            "figures_are_enclosed",
            "each figure lies in its enclosure",
            "",
            "try levels nearer the optimum, or narrower ranges",
        ),
        Clause::FiguresAreEnclosedWidely => (
            "figures_are_enclosed_widely",
            "each figure lies in its enclosure, though some are wider than was asked",
            "",
            "",
        ),
        Clause::OrderingIsCheaper => (
            "ordering_is_cheaper",
            "F* is below the cost of ordering just in time",
            "ordering just in time costs less than F*",
            "",
        ),
        Clause::OneKindIsCheapest => (
            "one_kind_is_cheapest",
            "one kind is cheapest for all values in the ranges",
            "",
            "",
        ),
        // Closed forms and claims.
        Clause::ModelIsReadable => (
            "model_is_readable",
            "the model's constants are defined, and its ends in order",
            "",
            "",
        ),
        Clause::FormulaIsReadable => (
            "formula_is_readable",
            "the formula's constants are defined",
            "",
            "",
        ),
        Clause::FormulaPositive => (
            "formula_positive",
            "the formula is positive",
            "the formula is not positive",
            "",
        ),
        Clause::SmoothBetweenKinks => (
            "smooth_between_kinks",
            "the formula is smooth between its kinks",
            "",
            "",
        ),
        Clause::SlopeIsContinuous => (
            "slope_is_continuous",
            "the formula's slope is continuous",
            "the formula's slope jumps",
            "",
        ),
        Clause::Identity(..) => (
            "identity",
            "{equation} is an identity",
            "{equation} fails",
            "it was not seen to fail either, and agreement in digits is no proof; try powers, exponentials and logarithms, with exact kinks",
        ),
        Clause::SlopeVanishesAgainstS => (
            "slope_vanishes_against_s",
            "the slope over s tends to 0 at the right end",
            "the slope over s does not tend to 0 at the right end, as seen",
            "",
        ),
        Clause::DensityIsVerified => (
            "density_is_verified",
            "the density that it integrates has a closed form",
            "",
            "",
        ),
        Clause::SpecialFunctionFits => (
            "special_function_fits",
            "a special function in it behaves as needed",
            "",
            "the kernel has no rule for it",
        ),
        Clause::IsFunction(..) => (
            "is_function",
            "{equation} is an identity, and the formula has the sign, the continuity and the limit that it needs",
            "",
            "",
        ),
        Clause::IsG => (
            "is_g",
            "it solves AG + c0 = F* above y* with its slope over s tending to 0, and G(x) = c1(x, z*) + G(z*) up to y*",
            "",
            "",
        ),
        Clause::IsOptimal(..) => (
            "is_optimal",
            "it is identical with {claim}, as the first-order conditions give that",
            "it less {claim} is {quote}",
            "agreement in digits is no proof. A proof needs zeta, g0, y and z in closed form, so try claiming those; or try more --digits to refute it",
        ),
        Clause::IsEnd(..) => ("is_end", "{claim} is that end of the domain", "", ""),
    };
    Words { code, claim, failure, advice }
}
