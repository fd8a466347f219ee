// Both `az deployment group create` and `azd up` read this file. Put your own parameters here, such as
//   param alertEmail = 'on-call@example.com'
// so that every deployment has them. Secrets come from the environment, and are never written here.
using 'main.bicep'

// Add a line for any other setting that monitors.json names.
param secrets = {
  SPIKEWATCH_API_KEY: readEnvironmentVariable('SPIKEWATCH_API_KEY', '')
  X_BEARER_TOKEN: readEnvironmentVariable('X_BEARER_TOKEN', '')
  X_API_KEY: readEnvironmentVariable('X_API_KEY', '')
  X_API_SECRET: readEnvironmentVariable('X_API_SECRET', '')
  X_ACCESS_TOKEN: readEnvironmentVariable('X_ACCESS_TOKEN', '')
  X_ACCESS_SECRET: readEnvironmentVariable('X_ACCESS_SECRET', '')
  BLUESKY_APP_PASSWORD: readEnvironmentVariable('BLUESKY_APP_PASSWORD', '')
  MASTODON_TOKEN: readEnvironmentVariable('MASTODON_TOKEN', '')
  SLACK_WEBHOOK_URL: readEnvironmentVariable('SLACK_WEBHOOK_URL', '')
  TEAMS_WEBHOOK_URL: readEnvironmentVariable('TEAMS_WEBHOOK_URL', '')
  DISCORD_WEBHOOK_URL: readEnvironmentVariable('DISCORD_WEBHOOK_URL', '')
  PAGERDUTY_ROUTING_KEY: readEnvironmentVariable('PAGERDUTY_ROUTING_KEY', '')
  SMTP_URL: readEnvironmentVariable('SMTP_URL', '')
  WEBHOOK_URL: readEnvironmentVariable('WEBHOOK_URL', '')
  WEBHOOK_SECRET: readEnvironmentVariable('WEBHOOK_SECRET', '')
  POWER_BI_URL: readEnvironmentVariable('POWER_BI_URL', '')
  AZURE_LANGUAGE_KEY: readEnvironmentVariable('AZURE_LANGUAGE_KEY', '')
  DETECTOR_KEY: readEnvironmentVariable('DETECTOR_KEY', '')
}

param settings = {
  AZURE_LANGUAGE_ENDPOINT: readEnvironmentVariable('AZURE_LANGUAGE_ENDPOINT', '')
  BLUESKY_HANDLE: readEnvironmentVariable('BLUESKY_HANDLE', '')
  BLUESKY_API_URL: readEnvironmentVariable('BLUESKY_API_URL', '')
  EMAIL_FROM: readEnvironmentVariable('EMAIL_FROM', '')
  EMAIL_TO: readEnvironmentVariable('EMAIL_TO', '')
  IOT_HUB_MONITOR: readEnvironmentVariable('IOT_HUB_MONITOR', '')
  PAGERDUTY_API_URL: readEnvironmentVariable('PAGERDUTY_API_URL', '')
  SPIKEWATCH_PUBLIC_URL: readEnvironmentVariable('SPIKEWATCH_PUBLIC_URL', '')
  SPIKEWATCH_RETENTION_DAYS: readEnvironmentVariable('SPIKEWATCH_RETENTION_DAYS', '')
}
