//! Places 800 replicas on 40 hosts, on a worker thread that can be cancelled. When a host dies it repairs
//! the plan with the fewest moves, and when a zone fails it says why there is no plan.
//!
//! `cargo run --release --example placement`

mod cluster;
#[path = "../common/mod.rs"]
mod common;

use std::error::Error;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use cluster::{HOSTS, HOSTS_IN_A_ZONE};
use smart_table_core::prelude::*;

const AMPLE: Duration = Duration::from_secs(60);

/// Runs a job on a worker thread, and cancels it if it has not answered within `patience`.
fn on_a_worker<R: Send>(
    title: &str,
    patience: Duration,
    job: impl FnOnce(&AtomicBool) -> R + Send,
) -> Result<R, mpsc::RecvError> {
    let (cancel, start) = (&AtomicBool::new(false), Instant::now());
    let (sender, answers) = mpsc::channel();
    let answer = std::thread::scope(|scope| {
        scope.spawn(move || sender.send(job(cancel)));
        answers.recv_timeout(patience).or_else(|_| {
            cancel.store(true, Ordering::Relaxed);
            answers.recv()
        })
    });
    println!("{title}, after {:.0?}:", start.elapsed());
    answer
}

fn main() -> Result<(), Box<dyn Error>> {
    let (model, hosts) = cluster::state()?;
    let is_down = |dead: i64| {
        constraint!(all(for &host in &hosts {
            host != dead
        }))
        .named(format!("host {dead} is down"))
    };
    // Dealing the replicas out in turn leaves some room on every host.
    let place = |cancel: &AtomicBool| {
        let turns = hosts.iter().zip(
            (0..HOSTS)
                .map(|turn| turn * (HOSTS_IN_A_ZONE + 1) % HOSTS)
                .cycle(),
        );
        let search = turns.fold(model.search(), |search, (&replica, host)| {
            search.hint(replica, host)
        });
        search.stop_when(cancel).first()
    };

    let cancelled = on_a_worker(
        "A plan that is cancelled at once",
        Duration::from_millis(2),
        place,
    )?;
    println!("  {:?}", cancelled.status());

    let plan = on_a_worker("The first plan", AMPLE, place)?
        .into_solution()
        .ok_or("there is no plan")?;
    let on_host_7 = plan
        .values(&hosts)
        .iter()
        .filter(|&&host| host == 7)
        .count();
    println!(
        "  {} replicas, of which {on_host_7} are on host 7",
        hosts.len()
    );

    let repair = on_a_worker("Host 7 dies", AMPLE, |cancel| {
        let search = model
            .search()
            .assume(is_down(7))
            .assume(same_as(&plan, &hosts).soft(1));
        search.start_from(&plan).stop_when(cancel).best()
    })?;
    let moves = repair.stats().best.ok_or("there is no repair")?;
    println!("  {moves} moves, {:?}", repair.status());

    let diagnosis = on_a_worker("A zone fails", AMPLE, |cancel| {
        let zone = Vec::from_iter((0..HOSTS_IN_A_ZONE).map(is_down));
        model.search().assume(zone).stop_when(cancel).diagnose()
    })?;
    println!("{diagnosis}");
    Ok(())
}
