//! Where a sketch's states are kept, chosen at run time.

use graphsketch_external::Disk;
use graphsketch_sketches::driver::{Backend, Driver, Threads};
use graphsketch_sketches::{Error, VertexSketch};

/// One type for all backends, so that each question is compiled once and not once for each.
#[derive(Clone, Default)]
pub(crate) enum AnyBackend {
    #[default]
    Memory,
    Disk(Disk),
    #[cfg(feature = "cluster")]
    Cluster(graphsketch_cluster::Cluster),
}

impl Backend for AnyBackend {
    fn drive<S: VertexSketch>(self, sketch: S) -> Result<Box<dyn Driver<S>>, Error> {
        match self {
            Self::Memory => Threads::default().drive(sketch),
            Self::Disk(disk) => disk.drive(sketch),
            #[cfg(feature = "cluster")]
            Self::Cluster(cluster) => cluster.drive(sketch),
        }
    }

    fn agree(&mut self, settings: &[(&'static str, String)]) -> Result<(), Error> {
        match self {
            Self::Memory => Ok(()),
            Self::Disk(disk) => disk.agree(settings),
            #[cfg(feature = "cluster")]
            Self::Cluster(cluster) => cluster.agree(settings),
        }
    }
}
