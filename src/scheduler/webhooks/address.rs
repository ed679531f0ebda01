//! Keeps webhooks away from the operator's own network.

use std::net::{IpAddr, Ipv4Addr};

use reqwest::dns::{Addrs, Name, Resolve, Resolving};
use url::{Host, Url};

/// Checks the addresses that the connection will use, so a name cannot change between check and use.
pub struct PublicOnly;

impl Resolve for PublicOnly {
    fn resolve(&self, name: Name) -> Resolving {
        Box::pin(async move {
            let addresses: Vec<_> = tokio::net::lookup_host((name.as_str(), 0)).await?.collect();
            match addresses.iter().all(|address| is_public(address.ip())) {
                true => Ok(Box::new(addresses.into_iter()) as Addrs),
                false => Err("the name resolves to a private address".into()),
            }
        })
    }
}

/// The address that a URL gives in place of a name, in any spelling.
pub fn literal(url: &Url) -> Option<IpAddr> {
    match url.host()? {
        Host::Ipv4(address) => Some(address.into()),
        Host::Ipv6(address) => Some(address.into()),
        Host::Domain(_) => None,
    }
}

/// Whether an address belongs to the public internet, by IANA's registries of special addresses.
pub fn is_public(address: IpAddr) -> bool {
    let embedded =
        |high: u16, low: u16| is_public(Ipv4Addr::from_bits(u32::from(high) << 16 | u32::from(low)).into());
    match address {
        IpAddr::V4(address) => {
            let is_special = matches!(
                address.octets(),
                [0 | 224..=255, ..] | [100, 64..=127, ..] | [192, 0, 0, _] | [198, 18..=19, ..]
            );
            !(is_special
                || address.is_private()
                || address.is_loopback()
                || address.is_link_local()
                || address.is_documentation())
        }
        IpAddr::V6(address) => match address.segments() {
            // Mapped, NAT64 and 6to4 addresses lead to an IPv4 one.
            [0, 0, 0, 0, 0, 0xffff, high, low]
            | [0x64, 0xff9b, 0, 0, 0, 0, high, low]
            | [0x2002, high, low, ..] => embedded(high, low),
            [0x2001, 0..=0x1ff | 0xdb8, ..] | [0x3fff, 0..=0xfff, ..] => false,
            [first, ..] => (0x2000..0x4000).contains(&first),
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn allows(host: &str) -> bool {
        is_public(literal(&Url::parse(&format!("http://{host}/")).unwrap()).unwrap())
    }

    #[test]
    fn only_public_addresses_pass_however_they_are_spelled() {
        let private = "10.1.2.3 172.31.0.1 192.168.0.1 127.0.0.1 169.254.0.7 100.64.0.1 0.0.0.0 224.0.0.1 255.255.255.255 \
                       2130706433 0x7f.1 017700000001 [::1] [::] [fe80::1] [fd00::1] [ff02::1] [::ffff:10.0.0.1] [::10.0.0.1] \
                       [64:ff9b::a00:1] [2002:a00:1::] [2001::1]";
        for host in private.split_whitespace() {
            assert!(!allows(host), "{host}");
        }
        for host in ["93.184.0.1", "172.32.0.1", "100.128.0.1", "[2a00::1]", "[::ffff:93.184.0.1]"] {
            assert!(allows(host), "{host}");
        }
    }
}
