//! Signs webhooks. Secrets are never printed, so nothing here implements `Debug`.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

/// The scheme asks for at least this many bytes.
const SHORTEST: usize = 24;

/// Each with its tenant, or with none for all the others.
#[derive(Clone, Default)]
pub struct Secrets(Vec<(Option<String>, Vec<u8>)>);

impl Secrets {
    /// Reads `whsec_…` or `tenant:whsec_…` entries with commas between.
    pub fn parse(list: &str) -> Result<Self, String> {
        let secret = |(index, entry): (usize, &str)| {
            let (tenant, secret) = entry
                .split_once(':')
                .map_or((None, entry), |(tenant, secret)| (Some(tenant.trim().into()), secret.trim()));
            let bytes = BASE64_STANDARD
                .decode(secret.trim_start_matches("whsec_"))
                .ok()
                .filter(|bytes| bytes.len() >= SHORTEST);
            bytes.map(|bytes| (tenant, bytes)).ok_or_else(|| {
                format!("entry {} of ARCROUTE_WEBHOOK_SECRET is not {SHORTEST} or more bytes in base64; use whsec_$(openssl rand -base64 32)", index + 1)
            })
        };
        list.split(',')
            .map(str::trim)
            .filter(|entry| !entry.is_empty())
            .enumerate()
            .map(secret)
            .collect::<Result<_, _>>()
            .map(Self)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn of(&self, tenant: &str) -> Option<&[u8]> {
        let owned_by = |wanted| self.0.iter().find(|(owner, _)| owner.as_deref() == wanted);
        owned_by(Some(tenant)).or_else(|| owned_by(None)).map(|(_, secret)| secret.as_slice())
    }

    /// The value of the `webhook-signature` header.
    pub(super) fn sign(&self, tenant: &str, id: &str, timestamp: i64, payload: &str) -> Option<String> {
        let mac = Hmac::<Sha256>::new_from_slice(self.of(tenant)?)
            .ok()?
            .chain_update(format!("{id}.{timestamp}.{payload}"));
        Some(format!("v1,{}", BASE64_STANDARD.encode(mac.finalize().into_bytes())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_tenant_is_signed_for_with_its_own_secret() {
        let secrets =
            Secrets::parse(&format!("whsec_{}, north:whsec_{}", "A".repeat(32), "B".repeat(32))).unwrap();
        let sign = |tenant| secrets.sign(tenant, "msg_1", 1_700_000_000, "{}").unwrap();
        // From Python's hmac module.
        assert_eq!(sign("south"), "v1,LzeNxZHo3O8fwpFJpLh/0B99ugILNFJw+/9lTgx0APs=");
        assert_eq!(sign("north"), "v1,//SLftReR2w240GG0aNMx0W7R09S+bJX4HPznCVrw9g=");
    }

    #[test]
    fn a_bad_secret_is_refused_without_being_shown() {
        assert!(!Secrets::parse("whsec_c2hvcnQ=").err().unwrap().contains("c2hvcnQ"));
    }
}
