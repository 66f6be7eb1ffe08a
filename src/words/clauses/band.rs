//! What each clause about a band says, in words. The codes never change.

use super::{Text, says};
use crate::expr::Side;
use crate::kernel::basis::clause::BandClause;

#[rustfmt::skip]
pub fn text(clause: BandClause) -> Text {
    let either = |side: Side, up: &'static str, down: &'static str| if side == Side::Left { up } else { down };
    match clause {
        // The setting.
        BandClause::DiscountIsValid => says("discount_is_valid", "the discount rate is positive, or is zero in a model where ruin has no finite cost"),
        BandClause::EndIsKnown => says("end_is_known", "the {end} end has a class, and is finite if the stock can reach it"),
        BandClause::RuinHasOneReading => says("ruin_has_one_reading", "`absorbing` has one reading: the stock never reaches its left end by itself, but it can be put there, and might then stop or go on")
            .hint("if it goes on, take out left = \"absorbing\""),
        BandClause::StartIsState => says("start_is_state", "`start` is a level that the stock can have")
            .hint("give one inside the domain"),
        BandClause::MoveIsDefined(side) => says("move_is_defined", either(side, "the cost of every move up is defined", "the payment for every move down is defined")),
        BandClause::MoveIsSeparable(side) => says("move_is_separable", either(side,
            "a move up costs a term in z less a term in y, and none is forbidden",
            "a move down pays a term in y less a term in z, and none is forbidden"))
            .hint("other tariffs are decided only for a long-run average with moves one way"),
        BandClause::PricesAreContinuous(side) => says("prices_are_continuous", either(side, "the cost of a move up is finite and continuous", "the payment for a move down is finite and continuous"))
            .or(either(side, "the cost of a move up jumps", "the payment for a move down jumps")),
        BandClause::FixedCostIsNotNegative(side) => says("fixed_cost_is_not_negative", either(side, "ever smaller moves up earn nothing", "ever smaller moves down earn nothing"))
            .or(either(side, "a move up earns money however small it is", "a move down earns money however small it is")),
        BandClause::HeldCostIsKnown => says("held_cost_is_known", "the payment per unit time has a limit at the {end} end, which holds the stock, and has that value there"),
        // The exact solution.
        BandClause::BandIsFound => says("band_is_found", "some band, or never moving, is best and has a finite cost"),
        BandClause::BandIsAllowed => says("band_is_allowed", "the proposed policy is one that the model allows, with its levels in order"),
        BandClause::WaitingIsFinite => says("waiting_is_finite", "waiting near the {end} end has a finite cost"),
        BandClause::SolutionsAreEnclosed => says("solutions_are_enclosed", "the value function can be enclosed"),
        BandClause::EquationsAreSolved => says("equations_are_solved", "the equations of the proposed band have a solution"),
        BandClause::StickinessIsIrrelevant => says("band_avoids_stickiness", "the best policy keeps the stock from sticking at the {end} end")
            .hint("its cost would depend on how sticky that end is, which the model does not say"),
        // The floor.
        BandClause::WaitingNeverWins(side) => says("waiting_never_wins", either(side,
            "below the lower trigger of the band that was found, waiting never beats moving",
            "above the upper trigger of the band that was found, waiting never beats moving"))
            .or(either(side, "below the band's lower trigger, waiting beats moving", "above the band's upper trigger, waiting beats moving")),
        BandClause::NoMoveWins(side) => says("no_move_wins", either(side, "no other move up beats the band that was found", "no other move down beats the band that was found"))
            .or("beyond a trigger of the band that was found, a small move out and back earns more per unit than it costs"),
        BandClause::EndNeverWins => says("end_never_wins", "what the {end} end does to the stock never beats a move of the band that was found")
            .or("at the {end} end, leaving the stock alone beats the band's move"),
        BandClause::GrowthIsTame => says("growth_is_tame", "the value function grows slowly enough toward the {end} end to bound every policy"),
        // Conclusions.
        BandClause::BandIsBest => says("band_is_best", "no admissible policy does better than this band, from any level"),
        BandClause::BandIsBestFromStart => says("band_is_best_from_start", "no admissible policy does better than this band, from the level named; from levels far outside the band one may"),
        BandClause::NeverMovingIsBest => says("never_moving_is_best", "no admissible policy does better than never moving the stock, from any level"),
        BandClause::LimitIsLeast => says("limit_is_least", "no admissible policy does better than this figure, and bands approach it as their target tends to the end shown"),
        BandClause::Qvi => says("band_qvi", "the value function of this policy satisfies the quasi-variational inequality at every level"),
        BandClause::BestIsNamed => says("best_is_named", "some policy is best").or("no policy is shown to be best"),
        BandClause::NoRoundTripPays => says("no_round_trip_pays", "no round trip pays")
            .or("a round trip pays, and can be repeated at will: [[it earns {quote} to move//move]] up and back down"),
        BandClause::NoReflectionPays => says("no_reflection_pays", "no push into a reflecting end pays")
            .or("a round trip pays, and can be repeated at will: what the {end} end reflects can be pushed back[[ for a gain of {quote} per unit]]"),
        BandClause::DiscountBeatsGrowth => says("discount_beats_growth", "the discount outruns the growth of the reward")
            .or("growth beats the discount: waiting for the stock to go ever farther toward the {end} end earns without limit"),
        // Claims.
        BandClause::SideActs => says("side_acts", "the best policy makes such moves").or("the policy that is proved best makes no such moves"),
        BandClause::StartIsNamed => says("start_is_named", "the model says from which level the total is counted")
            .or("the model does not say from which level the total is counted; add `start` under [process]"),
        BandClause::IsBestFromEveryLevel => says("is_best_from_every_level", "a band is best from every level")
            .or("no band is shown to be best from every level"),
        BandClause::HasNoRival => says("has_no_rival", "every best band differs from it, as the one that was found does"),
        BandClause::IsOfBestBand => says("is_of_best_band", "it is identical with that figure of the band that is proved best")
            .or("it differs from that figure of the band that is proved best")
            .hint("it agrees in all digits, which is no proof. A proof needs a formula for each free level, and Brownian or geometric motion with powers of x as its cost"),
        // A given band.
        BandClause::MovesAreOffered(side) => says("moves_are_offered", "the model has these moves")
            .or(either(side, "the model has no `ordering`, so no policy moves up", "the model has no `disposal`, so no policy moves down")),
        BandClause::GivenLevelsAreInOrder => says("given_levels_are_in_order", "each move leads inward, within the domain, and stops short of the other trigger")
            .or("each move must lead inward, within the domain, and stop short of the other trigger"),
        BandClause::TriggerIsReached => says("trigger_is_reached", "the stock can reach the {end} end")
            .or("the stock never reaches the {end} end, so nothing is triggered there"),
        BandClause::BarrierHasNoFixedCost(side) => says("barrier_has_no_fixed_cost", "a barrier's moves have no fixed cost")
            .or(either(side, "a barrier needs moves with no fixed cost, and those up have one", "a barrier needs moves with no fixed cost, and those down have one")),
        BandClause::ForbiddenEndIsAvoided => says("forbidden_end_is_avoided", "the band keeps the stock from resting at the {end} end")
            .or("this band lets the stock rest at the {end} end, which is forbidden or costs infinitely much"),
    }
}
