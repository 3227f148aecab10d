//! The hull as defined, one element at a time: the twin that the fast path is tested against.

use super::{BLOCK, Field, bit_of_site};
use Turn::{Left, Right};

const ORIGIN: (i64, i64) = (0, 0);
const FIRST_DIRECTION: (i64, i64) = (1, 1);

#[derive(Clone, Copy)]
enum Turn {
    Left,
    Right,
}

/// L1, L2 and L3 at each size that the hull reaches. `visit` sees every site after the origin.
pub(super) fn walk(field: impl Field, sizes: &[i32], mut visit: impl FnMut(i64, i64)) -> Vec<u64> {
    let mut signs = Signs { field, rings: Vec::new() };
    let ((mut x, mut y), (mut dx, mut dy)) = (ORIGIN, FIRST_DIRECTION);
    let (mut elements, mut equal_runs, mut alternating_runs) = (0, 0, 0);
    let mut last_turns = [None; 4];
    let (mut sizes_ahead, mut lengths) = (sizes, Vec::new());
    while let Some(&next_size) = sizes_ahead.first() {
        (x, y) = (x + dx, y + dy);
        elements += 1;
        visit(x, y);
        if x.abs().max(y.abs()) == i64::from(next_size) {
            lengths.extend([elements, equal_runs, alternating_runs]);
            sizes_ahead = &sizes_ahead[1..];
        }

        let turn = if signs.f(x) * signs.g(y) == -1 { Left } else { Right };
        (dx, dy) = match turn {
            Left => (-dy, dx),
            Right => (dy, -dx),
        };
        if (x, y) == ORIGIN && (dx, dy) == FIRST_DIRECTION {
            break;
        }

        last_turns = [last_turns[1], last_turns[2], last_turns[3], Some(turn)];
        match last_turns {
            [_, Some(Left), Some(Left), Some(Left)] => equal_runs += 1,
            [_, Some(Right), Some(Right), Some(Right)] => equal_runs += 1,
            [Some(Left), Some(Right), Some(Left), Some(Right)] => alternating_runs += 1,
            [Some(Right), Some(Left), Some(Right), Some(Left)] => alternating_runs += 1,
            _ => {}
        }
    }
    lengths
}

/// The functions f and g, drawn as far as they have been asked for.
struct Signs<F> {
    field: F,
    rings: Vec<[[u64; 2]; 2]>,
}

impl<F: Field> Signs<F> {
    fn f(&mut self, x: i64) -> i32 {
        self.along(0, x)
    }

    fn g(&mut self, y: i64) -> i32 {
        self.along(1, y)
    }

    fn along(&mut self, axis: usize, site: i64) -> i32 {
        let (block, offset) = (site.div_euclid(BLOCK.into()), site.rem_euclid(BLOCK.into()));
        let (ring, side) = if block >= 0 { (block as usize, 0) } else { ((-block - 1) as usize, 1) };
        while self.rings.len() <= ring {
            self.rings.push(self.field.next_ring());
        }
        if self.rings[ring][axis][side] >> bit_of_site(offset as usize) & 1 == 1 { -1 } else { 1 }
    }
}
