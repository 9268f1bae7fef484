//! What a name stands for, and whether writing there will work.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

/// The links that Linux follows before it gives up.
const MOST_LINKS: usize = 40;

#[derive(Debug)]
pub(super) enum Target {
    Stdout,
    /// A pipe, a device, or a file that the caller has opened, as in `/dev/fd/3`. It is added to,
    /// and never replaced.
    Open,
    /// A file at this path, with links followed.
    Regular(PathBuf),
}

pub(crate) fn is_stdout(path: &Path) -> bool {
    path == "-" || path == "/dev/stdout"
}

impl Target {
    pub(super) fn of(name: &Path) -> io::Result<Self> {
        if is_stdout(name) {
            return Ok(Self::Stdout);
        }
        let found = match fs::metadata(name) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            found => found.ok(),
        };
        let ends_as_folder = name.to_string_lossy().ends_with(std::path::is_separator);
        if ends_as_folder || found.as_ref().is_some_and(Metadata::is_dir) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let mut path = std::path::absolute(name)?;
        for _ in 0..MOST_LINKS {
            let folder = path.parent().unwrap_or(&path).canonicalize()?;
            path = folder.join(path.file_name().ok_or(io::ErrorKind::IsADirectory)?);
            if folder == Path::new("/dev/fd")
                || (folder.starts_with("/proc") && folder.ends_with("fd"))
            {
                // The link's own permissions say whether the descriptor is open for writing.
                return match fs::symlink_metadata(&path)?.permissions().readonly() {
                    true => Err(io::ErrorKind::PermissionDenied.into()),
                    false => Ok(Self::Open),
                };
            }
            let Ok(link) = fs::read_link(&path) else { break };
            path = folder.join(link);
        }
        match found {
            Some(found) if !found.is_file() => Ok(Self::Open),
            Some(found) if found.permissions().readonly() => {
                Err(io::ErrorKind::PermissionDenied.into())
            }
            _ => Ok(Self::Regular(path)),
        }
    }
}

/// Fails if the system will refuse to rename a new file to `path`. `fresh` is one made in its
/// folder.
#[cfg(unix)]
pub(super) fn check_replaceable(path: &Path, fresh: &File) -> io::Result<()> {
    use std::os::unix::fs::MetadataExt;
    /// In a folder with this bit, such as `/tmp`, only owners may rename.
    const STICKY: u32 = 0o1000;

    let refuse = |why: &str| {
        let cause = format!(
            "it cannot be replaced, because {why}; choose another name, or redirect -o - to it"
        );
        Err(io::Error::new(io::ErrorKind::PermissionDenied, cause))
    };
    let folder = path.parent().unwrap_or(path);
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{AtFlags, CWD, StatxAttributes as Is, StatxFlags, statx};
        let is = |path: &Path, any: Is| {
            statx(CWD, path, AtFlags::empty(), StatxFlags::empty())
                .is_ok_and(|found| found.stx_attributes.intersects(any))
        };
        if is(path, Is::MOUNT_ROOT) {
            return refuse("it is a mount point");
        }
        if is(path, Is::IMMUTABLE | Is::APPEND) || is(folder, Is::APPEND) {
            return refuse("it or its folder is marked immutable or append-only");
        }
    }
    let (Ok(earlier), folder, user) =
        (fs::metadata(path), fs::metadata(folder)?, fresh.metadata()?.uid())
    else {
        return Ok(());
    };
    match folder.mode() & STICKY != 0 && ![0, earlier.uid(), folder.uid()].contains(&user) {
        true => refuse("it belongs to another user, in a shared folder"),
        false => Ok(()),
    }
}

#[cfg(not(unix))]
pub(super) fn check_replaceable(_: &Path, _: &File) -> io::Result<()> {
    Ok(())
}
