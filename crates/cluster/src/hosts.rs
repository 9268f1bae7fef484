use std::fmt::Display;
use std::net::SocketAddr;
use std::str::FromStr;

use graphsketch_model::ParameterError;

use crate::Error;
use crate::error::printable;

/// Every rank keeps a connection and three threads for each other rank.
const MAX_RANKS: usize = 256;

/// The address of each rank, in order.
///
/// As text it is one `host:port` a line. Blank lines, and anything after a `#`, are skipped.
///
/// ```
/// use graphsketch_cluster::Hosts;
///
/// let hosts: Hosts = "a.example.org:7000  # rank 0\n[2001:db8::1]:7000\n".parse()?;
/// assert_eq!(hosts.addresses(), ["a.example.org:7000", "[2001:db8::1]:7000"]);
/// # Ok::<(), graphsketch_cluster::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hosts(Vec<String>);

impl Hosts {
    /// The hosts with these addresses. No name is looked up yet.
    ///
    /// # Errors
    ///
    /// Unless there are 1 to 256, each of the form `host:port` and no two the same.
    pub fn new(addresses: impl IntoIterator<Item: Display>) -> Result<Self, Error> {
        Self::from_lines((1..).zip(addresses.into_iter().map(|address| address.to_string())))
    }

    /// The addresses, by rank.
    pub fn addresses(&self) -> &[String] {
        &self.0
    }

    fn from_lines(lines: impl Iterator<Item = (usize, String)>) -> Result<Self, Error> {
        let mut addresses = Vec::<String>::new();
        for (line, address) in lines {
            let twin = addresses.iter().position(|other| other.eq_ignore_ascii_case(&address));
            let cause = if !address.contains(':') {
                // The line is not shown, since it may be a token that was given as the hosts.
                "expected HOST:PORT, found no colon".to_owned()
            } else if !is_address(&address) {
                let found: String = printable(address.as_bytes()).chars().take(60).collect();
                format!("expected HOST:PORT, with a port from 1 to 65535, found \"{found}\"")
            } else if let Some(rank) = twin {
                format!("rank {rank} has {address} already; give each process a port of its own")
            } else if addresses.len() == MAX_RANKS {
                format!("a cluster has at most {MAX_RANKS} ranks")
            } else {
                addresses.push(address);
                continue;
            };
            return Err(Error::Hosts { line, cause });
        }
        ParameterError::check_range("the number of hosts", addresses.len(), 1, MAX_RANKS)?;
        Ok(Self(addresses))
    }
}

impl FromStr for Hosts {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lines = text.trim_start_matches('\u{feff}').lines();
        let lines = lines.map(|line| line.split('#').next().unwrap_or_default().trim().to_owned());
        Self::from_lines((1..).zip(lines).filter(|(_, line)| !line.is_empty()))
    }
}

fn is_address(text: &str) -> bool {
    let is_name = |host: &str| {
        !host.is_empty() && host.chars().all(|c| c.is_ascii_alphanumeric() || "-._".contains(c))
    };
    text.rsplit_once(':').is_some_and(|(host, port)| {
        port.parse::<u16>().is_ok_and(|port| port > 0)
            && (is_name(host) || text.parse::<SocketAddr>().is_ok())
    })
}
