use smart_table_core::prelude::*;

fn main() {
    let mut model = Model::new();
    let v = model.ints(2, 0..3);
    let _ = expr!(sum(for w in v.windows(2) { let p = if w[0] == w[1] { 5 } else { 0 }; p }));
    let _ = expr!(all(for w in v.windows(2) { let same: bool = w[0] == w[1]; !same }));
    let _ = expr!(all(for w in v.windows(2) { let same = |a, b| a == b; same(w[0], w[1]) }));
    let _ = constraint!(v[1..].iter().filter(|&&a| a == v[0]).count() == 0);
}
