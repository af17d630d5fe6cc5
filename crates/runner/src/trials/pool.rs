//! Cells side by side.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use crate::Error;

/// As much as a main thread commonly has.
const STACK: usize = 8 << 20;

/// Does `work` on up to `jobs` threads, and hands each result to `receive` on this one, as it
/// comes. No more work begins once `receive` has failed.
pub(super) fn each<T: Copy + Sync, R: Send>(
    items: &[T],
    jobs: usize,
    work: impl Fn(T) -> R + Sync,
    mut receive: impl FnMut(T, R) -> Result<(), Error>,
) -> Result<(), Error> {
    if jobs <= 1 {
        return items.iter().try_for_each(|&item| receive(item, work(item)));
    }
    let next = AtomicUsize::new(0);
    thread::scope(|scope| {
        let (sender, results) = mpsc::sync_channel(0);
        for started in 0..jobs.min(items.len()) {
            let (sender, next, work) = (sender.clone(), &next, &work);
            let worker = move || {
                let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                let mut mine = indices.take_while(|&index| index < items.len());
                mine.try_for_each(|index| sender.send((index, work(items[index]))))
                    .is_ok()
            };
            match thread::Builder::new()
                .stack_size(STACK)
                .spawn_scoped(scope, worker)
            {
                Ok(_) => {}
                Err(cause) if started == 0 => {
                    return Err(Error::refused(format!("cannot start a job: {cause}")));
                }
                // The threads that did start take all the work.
                Err(_) => break,
            }
        }
        drop(sender);
        results
            .into_iter()
            .try_for_each(|(index, result)| receive(items[index], result))
    })
}
