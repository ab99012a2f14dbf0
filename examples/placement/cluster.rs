//! Made-up services, and the rules for placing their replicas on hosts.

use smart_table_core::Error;
use smart_table_core::prelude::*;

use crate::common::Dice;

pub const HOSTS: i64 = 40;
pub const HOSTS_IN_A_ZONE: i64 = 10;
const REPLICAS: usize = 800;

/// What each host has.
const CORES: i64 = 108;
const GIGABYTES: i64 = 224;

/// The model, and the host of each replica.
pub fn state() -> Result<(Model, Vec<Var>), Error> {
    let (mut model, mut dice) = (Model::new(), Dice(7));
    let (mut hosts, mut cores, mut gigabytes) = (Vec::new(), Vec::new(), Vec::new());
    for service in (0..).map(|number| format!("service {number}")) {
        let count = (2 + dice.below(11) as usize).min(REPLICAS - hosts.len());
        if count == 0 {
            break;
        }
        let replicas = model.ints(count, 0..HOSTS);
        for (number, &replica) in replicas.iter().enumerate() {
            model.name(replica, format!("{service} #{number}"));
        }
        model.post(
            all_different(&replicas).named(format!("{service} has a host for each replica")),
        )?;
        for first in (0..HOSTS).step_by(HOSTS_IN_A_ZONE as usize) {
            let (zone, half) = (first..first + HOSTS_IN_A_ZONE, count.div_ceil(2));
            let spread =
                constraint!(count(for &host in &replicas { host in zone.clone() }) <= half);
            model.post(spread.named(format!("{service} survives the loss of a zone")))?;
        }
        hosts.extend(replicas);
        cores.resize(hosts.len(), 1 + dice.below(8));
        gigabytes.resize(hosts.len(), 1 + dice.below(16));
    }
    model.post(
        bin_packing(&hosts, &cores, (0..HOSTS).map(|host| (host, ..=CORES))).named("cores"),
    )?;
    model.post(
        bin_packing(
            &hosts,
            &gigabytes,
            (0..HOSTS).map(|host| (host, ..=GIGABYTES)),
        )
        .named("memory"),
    )?;
    Ok((model, hosts))
}
