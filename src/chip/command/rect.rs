//! Arithmetic on rectangles of pixels.

use super::state::Rect;

impl Rect {
    pub const EMPTY: Rect = Rect::of_size(0, 0);

    pub const fn of_size(width: u32, height: u32) -> Rect {
        Rect { x: 0, y: 0, width, height }
    }

    /// From its left and bottom edges up to, but without, its right and top edges.
    pub fn between([left, bottom]: [i32; 2], [right, top]: [i32; 2]) -> Rect {
        let extent = |low: i32, high: i32| high.max(low).abs_diff(low);
        Rect { x: left, y: bottom, width: extent(left, right), height: extent(bottom, top) }
    }

    pub fn right(self) -> i32 {
        self.x.saturating_add_unsigned(self.width)
    }

    pub fn top(self) -> i32 {
        self.y.saturating_add_unsigned(self.height)
    }

    pub fn is_empty(self) -> bool {
        self.width == 0 || self.height == 0
    }

    pub fn area(self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }

    pub fn intersect(self, other: Rect) -> Rect {
        let low = [self.x.max(other.x), self.y.max(other.y)];
        Rect::between(low, [self.right().min(other.right()), self.top().min(other.top())])
    }

    pub fn contains(self, other: Rect) -> bool {
        self.intersect(other) == other
    }

    /// Visits the parts that a grid cuts this rectangle into, row by row. The rectangle has no negative coordinates.
    #[inline]
    pub fn split(self, [cell_width, cell_height]: [u32; 2], mut visit: impl FnMut(Rect)) {
        if self.is_empty() {
            return;
        }
        let next_line = |at: i32, cell: u32| {
            let past = if cell.is_power_of_two() { at as u32 & (cell - 1) } else { at as u32 % cell };
            at + (cell - past) as i32
        };
        let (right, top) = (self.right(), self.top());
        let first_column = next_line(self.x, cell_width);
        let mut y = self.y;
        let mut y_end = next_line(self.y, cell_height);
        while y < top {
            let mut x = self.x;
            let mut x_end = first_column;
            while x < right {
                visit(Rect { x, y, width: (x_end.min(right) - x) as u32, height: (y_end.min(top) - y) as u32 });
                x = x_end;
                x_end += cell_width as i32;
            }
            y = y_end;
            y_end += cell_height as i32;
        }
    }
}

impl Default for Rect {
    fn default() -> Self {
        Rect::EMPTY
    }
}
