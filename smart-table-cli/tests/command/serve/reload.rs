//! Files that change while the server runs.

use crate::common::programs::{program, skip};
use crate::serve::support::catalogues::{CPUS, Folder, SUPPLIES};
use crate::serve::support::eventually;
use crate::serve::support::server::{Server, assert_mentions};
use serde_json::Value;
use std::fs;
use std::io::Write;

#[track_caller]
fn await_count(server: &Server, count: &str) {
    eventually(&format!("{count} products"), || {
        (server.count(&[]) == count).then_some(())
    });
}

#[test]
fn sheets_that_are_saved_added_renamed_or_removed_are_reloaded() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "");
    let first = server.status();
    folder.write(".~lock.cpu.csv#", "\"an editor's lock");
    folder.write("~$cpu.csv", "\"another");
    let colours = folder.write("colour.csv", "colour\nRed\nBlue\n");
    await_count(&server, "16");
    assert_ne!(server.status()["version"], first["version"]);

    let draft = folder.write("colour.csv.tmp", "colour\nRed\nBlue\nGold\n");
    fs::rename(draft, &colours).unwrap();
    await_count(&server, "24");

    fs::remove_file(colours).unwrap();
    await_count(&server, "8");
    assert_eq!(server.status(), first);
}

#[cfg(unix)]
#[test]
fn a_change_that_keeps_the_size_and_the_time_is_seen() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "");
    let time = fs::metadata(folder.0.join("psu.csv"))
        .unwrap()
        .modified()
        .unwrap();
    let path = folder.write("psu.csv", &SUPPLIES.replace("100", "200"));
    fs::File::options()
        .write(true)
        .open(path)
        .unwrap()
        .set_modified(time)
        .unwrap();
    await_count(&server, "10");
}

#[test]
fn a_sheet_that_is_written_slowly_ends_up_whole() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "");
    let mut file = fs::File::create(folder.0.join("cpu.csv")).unwrap();
    for piece in format!("{CPUS}Lynx 5,LGA,70,150.00\n").as_bytes().chunks(7) {
        file.write_all(piece).unwrap();
        assert!(server.count(&[]).is_string());
        std::thread::sleep(std::time::Duration::from_millis(100));
    }
    eventually("the last price", || {
        let answer = server.configure(&["cpu = Lynx 5"]);
        (answer["totals"]["price"]["min"] == "289.99").then_some(())
    });
    assert_eq!(server.status()["error"], Value::Null);
}

#[test]
fn a_broken_sheet_leaves_the_old_catalogue_serving() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "");
    let good = server.status();
    folder.write("psu.csv", &SUPPLIES.replace("80.00", "dear"));
    let broken = eventually("the error", || {
        Some(server.status()).filter(|status| status["error"].is_string())
    });
    assert_mentions(&broken["error"], "psu.csv");
    assert!(
        !broken.to_string().contains(env!("CARGO_TARGET_TMPDIR")),
        "{broken}"
    );
    assert_eq!(broken["version"], good["version"]);
    assert_eq!(server.count(&[]), "8");

    folder.write("psu.csv", SUPPLIES);
    eventually("the error to go", || {
        (server.status() == good).then_some(())
    });
}

#[test]
fn a_single_file_is_reloaded_after_it_was_gone() {
    let folder = Folder::with(&[]);
    let model = folder.model("<var id='x'>1..3</var>", "");
    let server = Server::start(&model, "");
    fs::remove_file(model).unwrap();
    eventually("the error", || {
        server.status()["error"].is_string().then_some(())
    });
    assert_eq!(server.count(&[]), "3");
    folder.model("<var id='x'>1..5</var>", "");
    await_count(&server, "5");
}

#[test]
fn copies_of_a_server_agree_on_the_version() {
    let folders = [Folder::computers(), Folder::computers()];
    let [one, other] = folders
        .each_ref()
        .map(|folder| Server::start(&folder.0, ""));
    assert_eq!(
        one.configure(&["cpu = Hawk 5"])["version"],
        other.status()["version"]
    );
}

#[test]
fn a_save_that_brings_a_grave_slip_is_held_back() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "");
    let good = server.status();
    for (name, text, cause) in [
        ("cpu.csv", CPUS.replace("sum price", "sum prise"), "`prise`"),
        ("cpu.csv", CPUS.replace("socket", "sockt"), "`sockt`"),
        ("cpu.csv", CPUS.replace("sum price", "RRP"), "`sum price`"),
        ("cpu - Copy.csv", CPUS.into(), "a copy"),
        ("rule.csv", "price\n< 1".into(), "no product"),
    ] {
        let path = folder.write(name, &text);
        let held = eventually("the objection", || {
            Some(server.status()).filter(|status| status["error"].is_string())
        });
        assert_mentions(&held["error"], cause);
        assert!(
            held["version"] == good["version"] && !held.to_string().contains(".csv"),
            "{held}"
        );
        fs::remove_file(path).unwrap();
        folder.write("cpu.csv", CPUS);
        eventually("the objection to go", || {
            (server.status() == good).then_some(())
        });
    }
    folder.write("psu.csv", &format!("{SUPPLIES}Spare,500,-\nTiny,1,5.00\n"));
    await_count(&server, "13");
}

#[test]
fn a_slip_is_served_if_it_was_there_at_the_start_or_is_accepted() {
    let (folder, misspelt) = (Folder::computers(), CPUS.replace("socket", "sockt"));
    let accepting = Server::start(&folder.0, "--accept-findings");
    folder.write("cpu.csv", &misspelt);
    await_count(&accepting, "15");

    let mut server = Server::start(&folder.0, "");
    folder.write("colour.csv", "colour\nRed\nBlue\n");
    await_count(&server, "30");
    server.process.kill().unwrap();
    let told = std::io::read_to_string(server.process.stderr.take().unwrap()).unwrap();
    assert!(
        told.starts_with("warning: a column is `sockt` in cpu.csv"),
        "{told}"
    );
}

#[test]
fn a_workbook_that_libreoffice_saves_into_the_folder_is_served() {
    let Some(office) = program("SOFFICE", &["soffice", "libreoffice"]) else {
        return skip(
            "SMART_TABLE_REQUIRE_OFFICE",
            "LibreOffice is not on the PATH",
        );
    };
    let (folder, drafts) = (Folder::computers(), Folder::with(&[]));
    let server = Server::start(&folder.0, "");
    for (rows, count, dearest) in [
        ("Red,5.50\nBlue,=2*3.1", "16", "626.20"),
        ("Red,5.50\nBlue,0\nGold,20", "24", "640.00"),
    ] {
        let saved = std::process::Command::new(&office)
            .arg(format!(
                "-env:UserInstallation=file://{}/profile",
                drafts.0.display()
            ))
            .args(["--headless", "--convert-to", "xlsx", "--outdir"])
            .args([
                &folder.0,
                &drafts.write("colour.csv", &format!("colour,sum price\n{rows}\n")),
            ])
            .env("LC_ALL", "C")
            .output()
            .unwrap();
        assert!(saved.status.success(), "{saved:?}");
        await_count(&server, count);
        assert_eq!(server.configure(&[])["totals"]["price"]["max"], dearest);
    }
}
