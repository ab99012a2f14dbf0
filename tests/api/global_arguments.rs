//! The global constraints take integers of the types that users' data has.

use smart_table_core::Error;
use smart_table_core::prelude::*;

#[test]
fn tasks_take_any_integers() -> Result<(), Error> {
    let (minutes, people): ([usize; 2], [u32; 2]) = ([2, 1], [2, 1]);
    let mut model = Model::new();
    let starts = model.ints(2, 0..=2);
    let tasks = starts
        .iter()
        .zip(&minutes)
        .map(|(start, length)| Task::new(start, length));
    model.post(cumulative(&Vec::from_iter(tasks), &people, 2_u8))?;
    assert_eq!(model.solutions().count(), 4);
    assert!(model.post(no_overlap([Task::new(0, u64::MAX)])).is_err());
    Ok(())
}

#[test]
fn bins_nodes_and_totals_may_be_positions() -> Result<(), Error> {
    let count: usize = 2;
    let mut model = Model::new();
    let x = model.ints(3, 0..count);
    model.post(bin_packing(
        &x,
        &[1_u8, 2, 3],
        (0..count).map(|bin| (bin, ..=4_u32)),
    ))?;
    model.post(precedence(&x, 0..count))?;
    model.post(n_values(&x, count))?;
    assert_eq!(model.solutions().count(), 2);
    model.post(cardinality(&x, [(count - 1, 1..u64::MAX)]))?;
    model.post(regular(
        &x,
        (0..count).map(|value| ((), value, ())),
        (),
        [()],
    ))?;
    model.post(flow(&x[1..2], &[(0, count)], [(0, 1), (count, -1)]))?;
    assert_eq!(model.solve().unwrap().values(&x), [0, 1, 0]);
    Ok(())
}
