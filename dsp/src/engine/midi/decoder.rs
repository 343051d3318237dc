//! Joins the controller messages that carry one value between them: 14-bit pairs, and the
//! registered parameters.

use super::channel::Amount;

/// Each controller below this has its fine byte this far above it.
const PAIRS: u8 = 32;
const BANK: u8 = 0;
const DATA: u8 = 6;
const DATA_FINE: u8 = 38;
const NRPN_FINE: u8 = 98;
const NRPN: u8 = 99;
const RPN_FINE: u8 = 100;
const RPN: u8 = 101;

/// A value entered for a registered parameter.
pub(crate) struct Registered {
    pub parameter: u8,
    /// Coarse and fine.
    pub data: [u8; 2],
}

/// What one channel has sent so far.
#[derive(Clone, Default)]
pub(crate) struct Decoder {
    coarse: [Option<u8>; PAIRS as usize],
    selected: [Option<u8>; 2],
    data: u8,
}

impl Decoder {
    /// The controller that a message moves, and its value. Many keyboards use the fine bytes'
    /// numbers for plain knobs, so one counts as fine only once its coarse byte has been sent.
    pub fn join(&mut self, controller: u8, value: u8) -> (u8, Amount) {
        let partner = controller.wrapping_sub(PAIRS);
        if let Some(&Some(coarse)) = self.coarse.get(usize::from(partner)) {
            let fine = Some(value);
            return (partner, Amount { coarse, fine });
        }
        if controller < PAIRS && !matches!(controller, BANK | DATA) {
            self.coarse[usize::from(controller)] = Some(value);
        }
        (controller, Amount::whole(value))
    }

    /// Follows the choice of a parameter, and returns a value that is entered for it.
    pub fn enter(&mut self, controller: u8, value: u8) -> Option<Registered> {
        match controller {
            RPN => self.selected[0] = Some(value),
            RPN_FINE => self.selected[1] = Some(value),
            NRPN | NRPN_FINE => self.selected = [None; 2],
            DATA => self.data = value,
            _ => {}
        }
        let (DATA | DATA_FINE, [Some(0), Some(parameter)]) = (controller, self.selected) else {
            return None;
        };
        let data = [self.data, if controller == DATA { 0 } else { value }];
        Some(Registered { parameter, data })
    }
}
