//! Programs that others have built, each pinned by version and hash.

use crate::shell::{Run, cache, command, say};
use anyhow::{Context, Result, ensure};
use sha2::{Digest, Sha256};
use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::{Path, PathBuf};

/// One build for one system, which is named as in "linux x86_64".
pub struct Pin {
    pub system: &'static str,
    /// The end of its address, or conda-forge's name for it.
    pub name: &'static str,
    pub sha256: &'static str,
}

pub struct Prebuilt {
    pub conda_forge: &'static [Pin],
    /// The start of the addresses of its makers' archives.
    pub releases: &'static str,
    pub archives: &'static [Pin],
}

fn for_this_system(pins: &[Pin]) -> Option<&Pin> {
    pins.iter().find(|pin| pin.system == format!("{OS} {ARCH}"))
}

impl Prebuilt {
    /// Tries conda-forge where its client is installed, and then the makers' archive. Gives the folder that holds
    /// `program`, or `None` once it has said why not.
    pub fn install(&self, program: &str) -> Result<Option<PathBuf>> {
        let folder = cache()?.join("prebuilt").join(program);
        let client = ["micromamba", "mamba", "conda"].into_iter().find_map(|name| which::which(name).ok());
        let attempt = |source: &str, fetch: &dyn Fn() -> Result<()>| {
            say(&format!("Fetching {program} from {source}"));
            fs::remove_dir_all(&folder).ok();
            let outcome = fetch().and_then(|()| find(&folder, program).context("it does not run on this system"));
            outcome.inspect_err(|error| eprintln!("That did not work: {error:#}")).ok()
        };
        if let (Some(client), Some(pin)) = (client, for_this_system(self.conda_forge))
            && let Some(found) = attempt("conda-forge", &|| from_conda_forge(&client, pin, &folder))
        {
            return Ok(Some(found));
        }
        let Some(pin) = for_this_system(self.archives) else { return Ok(None) };
        Ok(attempt("its makers", &|| unpack(&format!("{}{}", self.releases, pin.name), pin.sha256, &folder)))
    }

    /// What [`Self::install`] has given before.
    pub fn installed(program: &str) -> Result<Option<PathBuf>> {
        Ok(find(&cache()?.join("prebuilt").join(program), program))
    }
}

/// An archive has its programs at the top, or in its one folder, and in either perhaps under `bin`.
fn find(folder: &Path, program: &str) -> Option<PathBuf> {
    let inner = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path());
    let mut places = [folder.to_owned()].into_iter().chain(inner).flat_map(|place| [place.join("bin"), place]);
    places.find(|place| command(place.join(program), "--version").answer().is_some())
}

fn from_conda_forge(client: &Path, pin: &Pin, folder: &Path) -> Result<()> {
    command(client, "create --quiet --yes --override-channels --channel conda-forge --prefix")
        .arg(folder)
        .arg(pin.name)
        .run()?;
    // The client has checked the package against the hash in this record.
    let record = folder.join("conda-meta").join(pin.name.replace('=', "-") + ".json");
    if !fs::read_to_string(record)?.contains(pin.sha256) {
        fs::remove_dir_all(folder)?;
        anyhow::bail!("the package is not the one that is pinned");
    }
    Ok(())
}

fn unpack(address: &str, sha256: &str, folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    let archive = folder.join("archive.tar.gz");
    let flags = "--fail --location --silent --show-error --connect-timeout 10 --max-time 600 --output";
    command("curl", flags).arg(&archive).arg(address).run()?;
    let found = format!("{:x}", Sha256::digest(fs::read(&archive)?));
    ensure!(found == sha256, "the archive's hash is {found}, and not the one that is pinned");
    command("tar", "-xzf").arg(&archive).arg("-C").arg(folder).run()?;
    Ok(fs::remove_file(archive)?)
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use std::os::unix::fs::PermissionsExt;

    #[test]
    fn only_an_archive_with_the_pinned_hash_is_unpacked() {
        let scratch = tempfile::tempdir().unwrap();
        let [source, archive, target] = ["tool-1/bin", "tool.tar.gz", "target"].map(|name| scratch.path().join(name));
        fs::create_dir_all(&source).unwrap();
        fs::write(source.join("tool"), "#!/bin/sh\necho 1.0").unwrap();
        fs::set_permissions(source.join("tool"), fs::Permissions::from_mode(0o755)).unwrap();
        command("tar", "-czf").arg(&archive).arg("-C").arg(scratch.path()).arg("tool-1").run().unwrap();
        let address = format!("file://{}", archive.display());

        assert!(unpack(&address, "0", &target).unwrap_err().to_string().contains("hash"));
        assert_eq!(find(&target, "tool"), None);
        unpack(&address, &format!("{:x}", Sha256::digest(fs::read(&archive).unwrap())), &target).unwrap();
        assert_eq!(find(&target, "tool"), Some(target.join("tool-1/bin")));
    }
}
