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

    /// The tenant's own secrets, or else the common ones. There are several while one replaces another.
    pub(super) fn of(&self, tenant: &str) -> Vec<&[u8]> {
        let owned_by = |wanted| -> Vec<&[u8]> {
            let entries = self.0.iter().filter(|(owner, _)| owner.as_deref() == wanted);
            entries.map(|(_, secret)| secret.as_slice()).collect()
        };

        let own = owned_by(Some(tenant));
        if own.is_empty() { owned_by(None) } else { own }
    }

    /// The value of the `webhook-signature` header: a signature for each secret, with spaces between.
    pub(super) fn sign(&self, tenant: &str, id: &str, timestamp: i64, payload: &str) -> Option<String> {
        let content = format!("{id}.{timestamp}.{payload}");

        let mut signatures = Vec::new();
        for secret in self.of(tenant) {
            let mac = Hmac::<Sha256>::new_from_slice(secret).ok()?.chain_update(&content);
            signatures.push(format!("v1,{}", BASE64_STANDARD.encode(mac.finalize().into_bytes())));
        }
        Some(signatures.join(" "))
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
    fn during_rotation_both_secrets_sign() {
        let old = "A".repeat(32);
        let new = "B".repeat(32);
        let both =
            "v1,LzeNxZHo3O8fwpFJpLh/0B99ugILNFJw+/9lTgx0APs= v1,//SLftReR2w240GG0aNMx0W7R09S+bJX4HPznCVrw9g=";

        for list in [format!("{old},{new}"), format!("{new},north:{old},north:{new}")] {
            let secrets = Secrets::parse(&list).unwrap();
            assert_eq!(secrets.sign("north", "msg_1", 1_700_000_000, "{}").unwrap(), both);
        }
    }

    #[test]
    fn a_bad_secret_is_refused_without_being_shown() {
        assert!(!Secrets::parse("whsec_c2hvcnQ=").err().unwrap().contains("c2hvcnQ"));
    }
}
