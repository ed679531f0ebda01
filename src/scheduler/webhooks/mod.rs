//! Tells a job's `webhook_url` that it has ended, by the Standard Webhooks scheme.

mod address;
mod signature;

use std::sync::Arc;
use std::time::Duration;

use reqwest::{Client, StatusCode, redirect};
use tokio::sync::Semaphore;
use url::Url;

pub use signature::Secrets;

use crate::model::Fault;
use crate::store::{Delivery, Store};

const POLL: Duration = Duration::from_millis(500);
const TIMEOUT: Duration = Duration::from_secs(15);
/// A delivery whose process dies is due again after this long.
const HOLD: Duration = Duration::from_secs(30);
/// Seconds before each retry: about a day and a half in all.
const RETRIES: [u64; 10] = [1, 5, 30, 120, 600, 1800, 7200, 18_000, 36_000, 72_000];
/// Deliveries at once, so that a few slow receivers hold up no others.
const SENDERS: usize = 64;
const LONGEST_URL: usize = 2000;

#[derive(Clone)]
pub struct Webhooks {
    pub secrets: Secrets,
    pub allow_private: bool,
}

impl Webhooks {
    /// The URL in its normal form, if this tenant may have it called. A name is checked at each delivery.
    pub fn check(&self, tenant: &str, url: &str) -> Result<Url, Fault> {
        let parsed = Url::parse(url)
            .ok()
            .filter(|parsed| matches!(parsed.scheme(), "http" | "https") && url.len() <= LONGEST_URL);
        let remedy = format!("give an http or https URL of at most {LONGEST_URL} bytes");
        let url = parsed.ok_or_else(|| Fault::new("invalid_url", "webhook_url cannot be called", remedy))?;
        if !self.allow_private && address::literal(&url).is_some_and(|address| !address::is_public(address)) {
            let remedy = "use a public address, or have the operator set ARCROUTE_WEBHOOK_ALLOW_PRIVATE";
            return Err(Fault::new("private_address", "webhook_url has a private address", remedy));
        }
        if self.secrets.of(tenant).is_empty() {
            let remedy = "have the operator set ARCROUTE_WEBHOOK_SECRET";
            return Err(Fault::new("webhooks_off", "there is no secret to sign webhooks with", remedy));
        }
        Ok(url)
    }

    /// The task that empties the outbox. It ends at once in a process that has no secret.
    pub fn deliveries(self, store: Store) -> reqwest::Result<impl Future<Output = ()>> {
        let client = (!self.secrets.is_empty()).then(|| self.client()).transpose()?;
        Ok(async move {
            let (Some(client), senders) = (client, Arc::new(Semaphore::new(SENDERS))) else { return };
            while let Ok(sender) = senders.clone().acquire_owned().await {
                match store.take_delivery(HOLD).await {
                    Ok(Some(delivery)) => {
                        let webhooks = self.clone();
                        let client = client.clone();
                        let store = store.clone();
                        tokio::spawn(
                            async move { (webhooks.deliver(&client, &store, delivery).await, sender) },
                        );
                    }
                    Ok(None) | Err(_) => tokio::time::sleep(POLL).await,
                }
            }
        })
    }

    fn client(&self) -> reqwest::Result<Client> {
        #[allow(deprecated, reason = "ring is the provider that builds without cmake")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        // A redirect or a proxy would lead round the check on addresses.
        let builder = Client::builder()
            .redirect(redirect::Policy::none())
            .no_proxy()
            .timeout(TIMEOUT)
            .user_agent("arcroute");
        if self.allow_private { builder } else { builder.dns_resolver(address::PublicOnly) }.build()
    }

    async fn deliver(&self, client: &Client, store: &Store, delivery: Delivery) {
        let answer = self.send(client, &delivery).await;
        let job_id = &delivery.job_id;
        let is_settled =
            answer.as_ref().is_ok_and(|&status| status.is_success() || status == StatusCode::GONE);
        let retry = RETRIES
            .get(delivery.tries - 1)
            .filter(|_| !is_settled)
            .map(|&seconds| Duration::from_secs(seconds));
        let answer = answer.map_or_else(|error| error, |status| status.to_string());
        match retry {
            _ if is_settled => tracing::info!(job_id, answer, "webhook delivered"),
            Some(wait) => tracing::warn!(job_id, answer, retry_in_s = wait.as_secs(), "webhook failed"),
            None => tracing::error!(job_id, answer, "webhook given up"),
        }
        if let Err(error) = store.settle_delivery(job_id, retry).await {
            tracing::warn!(job_id, %error, "cannot record a webhook; it may be sent again");
        }
    }

    async fn send(&self, client: &Client, delivery: &Delivery) -> Result<StatusCode, String> {
        let url = self.check(&delivery.tenant, &delivery.url).map_err(|fault| fault.cause)?;
        let id = format!("msg_{}", delivery.job_id);
        let timestamp = jiff::Timestamp::now().as_second();
        let signature =
            self.secrets.sign(&delivery.tenant, &id, timestamp, &delivery.payload).unwrap_or_default();
        let request = client.post(url).header("content-type", "application/json").header("webhook-id", id);
        let request = request.header("webhook-timestamp", timestamp).header("webhook-signature", signature);
        // The URL may hold a token of the receiver's, so it stays out of the log.
        request.body(delivery.payload.clone()).send().await.map(|response| response.status()).map_err(
            |error| {
                let error = error.without_url();
                let causes =
                    std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
                causes.last().map(ToString::to_string).unwrap_or_default()
            },
        )
    }
}
