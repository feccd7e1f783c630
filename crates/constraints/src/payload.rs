//! The word that goes with a change: which rule of a propagator made it, and at which place.

/// Declares the rules of a propagator as an enum that converts to a payload and back.
///
/// Pass `rule.at(place)` with a change, or the bare rule for place 0. In `explain`, `of(change)` gives both back.
macro_rules! rules {
    ($(#[$doc:meta])* enum $name:ident { $($(#[$rule_doc:meta])* $rule:ident),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq)]
        enum $name {
            $($(#[$rule_doc])* $rule),+
        }

        impl $name {
            /// A power of two, so that a payload comes apart without a division.
            const STRIDE: usize = [$(Self::$rule),+].len().next_power_of_two();

            #[inline(always)]
            fn at(self, place: usize) -> conche_engine::Why {
                (Self::STRIDE * place + self as usize).into()
            }

            #[inline(always)]
            fn of(change: conche_engine::Change) -> (Self, usize) {
                let rule = match change.payload() % Self::STRIDE {
                    $(number if number == Self::$rule as usize => Self::$rule,)+
                    _ => unreachable!("the payload is of another propagator"),
                };
                (rule, change.payload() / Self::STRIDE)
            }
        }

        impl From<$name> for conche_engine::Why {
            #[inline(always)]
            fn from(rule: $name) -> Self {
                rule.at(0)
            }
        }
    };
}

pub(crate) use rules;
