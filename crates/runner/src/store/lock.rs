//! One writer at a time in a folder.

use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::rc::Rc;
use std::time::Duration;

use thunklab_run::Interrupt;

use super::Folder;
use crate::Error;

/// It is never removed, or two processes could each lock a file of this name.
pub(super) const LOCK: &str = ".thunklab.lock";
/// A call that blocks could not be stopped by Ctrl-C.
const POLL: Duration = Duration::from_millis(50);

/// Whoever waits for the work: they get notes, and can stop it.
#[derive(Clone)]
pub struct User<'a> {
    pub interrupt: Interrupt,
    /// Called at once, since the work may never end.
    pub note: Rc<dyn Fn(&str) + 'a>,
}

/// A folder that no other thunklab writes to, until this is dropped or the process ends.
pub(crate) struct Locked {
    pub folder: Folder,
    _file: File,
}

impl Default for User<'_> {
    fn default() -> Self {
        Self {
            interrupt: Interrupt::default(),
            note: Rc::new(|_| {}),
        }
    }
}

impl User<'_> {
    pub(crate) fn tell(&self, note: Option<impl ToString>) {
        note.iter().for_each(|it| (self.note)(&it.to_string()));
    }
}

impl Folder {
    /// Makes the folder if it is not there.
    pub(crate) fn lock(&self, user: &User) -> Result<Locked, Error> {
        fs::create_dir_all(&self.0).map_err(Error::io("create", &self.0))?;
        let path = self.0.join(LOCK);
        let file = File::options().append(true).create(true).open(&path);
        let file = file.map_err(Error::io("write", &path))?;
        let mut note = Some(format!(
            "another thunklab is writing to {}; waiting for it to finish",
            self.0.display()
        ));
        loop {
            match file.try_lock() {
                Err(TryLockError::WouldBlock) if user.interrupt.is_raised() => {
                    return Err(Error::interrupted());
                }
                Err(TryLockError::WouldBlock) => user.tell(note.take()),
                Err(TryLockError::Error(error)) if error.kind() == ErrorKind::Unsupported => {
                    (user.note)("this file system has no locks, so let no other run write here");
                    break;
                }
                Err(TryLockError::Error(error)) => return Err(Error::io("lock", &path)(error)),
                Ok(()) => break,
            }
            std::thread::sleep(POLL);
        }
        Ok(Locked {
            folder: self.clone(),
            _file: file,
        })
    }
}
