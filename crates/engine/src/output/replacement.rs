//! A new file that takes the place of another in one step, or leaves no trace.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use tempfile::NamedTempFile;

pub(crate) enum Replacement {
    /// It gets a name only once it is whole, so not even a kill leaves half of it behind.
    #[cfg(target_os = "linux")]
    Unnamed(File),
    /// Ctrl-C removes it, but a kill does not.
    Named(NamedTempFile),
}

impl Replacement {
    /// An empty file in the folder of `path`, with the permissions of the file there, if any, and
    /// as far as the system allows, its owner and group.
    /// A library leaves signals alone, so only one that `owns_process` cleans up after Ctrl-C.
    pub(crate) fn of(path: &Path, owns_process: bool) -> io::Result<Self> {
        let mut replacement = Self::create(folder(path), owns_process)?;
        if let Ok(earlier) = fs::metadata(path) {
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                // Only root may give a file away, but anyone may choose among their own groups.
                let _ = fchown(&*replacement.file(), None, Some(earlier.gid()));
                let _ = fchown(&*replacement.file(), Some(earlier.uid()), None);
            }
            replacement.file().set_permissions(earlier.permissions())?;
        }
        Ok(replacement)
    }

    /// Whether the file at `path` has another owner or group than this one could be given.
    pub(crate) fn changes_owner(&mut self, path: &Path) -> bool {
        #[cfg(unix)]
        let owner = |found: fs::Metadata| {
            use std::os::unix::fs::MetadataExt;
            (found.uid(), found.gid())
        };
        #[cfg(not(unix))]
        let owner = drop;
        let [earlier, new] =
            [fs::metadata(path), self.file().metadata()].map(|it| it.map(owner).ok());
        earlier.is_some() && earlier != new
    }

    fn create(folder: &Path, owns_process: bool) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if let Some(file) = unnamed::create(folder) {
            return Ok(Self::Unnamed(file));
        }
        let create = if owns_process { named::create } else { named::create_unguarded };
        create(folder).map(Self::Named)
    }

    pub(crate) fn file(&mut self) -> &mut File {
        match self {
            #[cfg(target_os = "linux")]
            Self::Unnamed(file) => file,
            Self::Named(file) => file.as_file_mut(),
        }
    }

    /// Syncs the file and renames it to `path`.
    pub(crate) fn commit(mut self, path: &Path) -> io::Result<()> {
        self.file().sync_all()?;
        let temporary = match self {
            #[cfg(target_os = "linux")]
            Self::Unnamed(file) => hidden_name()
                .make_in(folder(path), |name| unnamed::link(&file, name))?
                .into_temp_path(),
            Self::Named(file) => file.into_temp_path(),
        };
        temporary.persist(path).map_err(|failed| failed.error)?;
        // The new name survives a power cut only once its folder is synced. Not every system can
        // do that, and the file is whole either way.
        let _ = File::open(folder(path)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn hidden_name() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".graphsketch-");
    builder
}

mod named {
    use std::fs::{self, File};
    use std::io;
    use std::path::{Path, PathBuf};
    use std::sync::{Mutex, MutexGuard, Once};

    use graphsketch_primitives::parallel::lock;
    use tempfile::NamedTempFile;

    /// What a shell reports for a process that Ctrl-C ended.
    const INTERRUPTED: i32 = 130;

    /// The temporary names that may still exist.
    fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
        static NAMES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
        lock(&NAMES)
    }

    pub(super) fn create(folder: &Path) -> io::Result<NamedTempFile> {
        static HANDLER: Once = Once::new();
        // This fails where Ctrl-C is ignored, as in a background job, and so it should stay.
        HANDLER.call_once(|| _ = ctrlc::try_set_handler(|| interrupt()));
        create_unguarded(folder)
    }

    pub(super) fn create_unguarded(folder: &Path) -> io::Result<NamedTempFile> {
        let mut names = unfinished();
        let create = |path: &Path| File::options().write(true).create_new(true).open(path);
        let file = super::hidden_name().make_in(folder, create)?;
        names.retain(|name| name.exists());
        names.push(file.path().to_owned());
        Ok(file)
    }

    /// Holds the lock to the end, so that no new file appears.
    fn interrupt() -> ! {
        let names = unfinished();
        names.iter().for_each(|name| _ = fs::remove_file(name));
        std::process::exit(INTERRUPTED)
    }

    #[cfg(all(test, unix))]
    mod tests {
        use std::process::Command;
        use std::time::Duration;
        use std::{env, process, thread};

        use super::*;

        /// Runs itself again, as the process to be interrupted.
        #[test]
        fn ctrl_c_removes_the_file() {
            const FOLDER: &str = "GRAPHSKETCH_TEST_INTERRUPT_IN";
            if let Some(folder) = env::var_os(FOLDER) {
                let _file = create(folder.as_ref()).unwrap();
                Command::new("sh")
                    .args(["-c", &format!("kill -INT {}", process::id())])
                    .status()
                    .unwrap();
                return thread::sleep(Duration::from_secs(30));
            }
            // A child starts with the default for a signal that its parent handles, even if the
            // tests were started with it ignored.
            ctrlc::set_handler(|| process::exit(INTERRUPTED)).ok();
            let folder = tempfile::tempdir().unwrap();
            let mut child = Command::new(env::current_exe().unwrap());
            let ended = child.arg("ctrl_c_removes_the_file").env(FOLDER, folder.path()).output();
            assert_eq!(ended.unwrap().status.code(), Some(INTERRUPTED));
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
        }
    }
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// A file without a name, if the file system has such and there is a way to name it later.
    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?.into();
        Some(file).filter(|file| descriptor(file).exists())
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, descriptor(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn descriptor(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}
