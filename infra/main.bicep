metadata description = 'Spikewatch: a Flex Consumption app with its hub, storage, secrets and monitoring.'

@description('Starts every resource name: lower-case letters and digits. A suffix makes the names unique.')
@minLength(3)
@maxLength(12)
param name string = 'spikewatch'

@description('A region that has the Flex Consumption plan.')
param location string = resourceGroup().location

@description('Secrets by the name of their setting. They go to Key Vault. An empty or missing one stays as it is.')
@secure()
param secrets object = {}

@description('Further app settings. An empty or missing one stays as it is.')
param settings { *: string } = {}

@description('The most instances that the app scales out to.')
@minValue(1)
@maxValue(1000)
param maximumInstances int = 10

@description('The memory of one instance. 2048 comes with one core, 512 with a quarter.')
param instanceMemoryMb 512 | 2048 | 4096 = 2048

@description('Basic keeps events for one day and has one consumer group. Standard keeps them for seven.')
param eventHubsTier 'Basic' | 'Standard' = 'Basic'

@description('Each throughput unit takes 1 MB or 1,000 messages a second.')
@minValue(1)
@maxValue(40)
param throughputUnits int = 1

@description('How many aggregators can run at once. It cannot be changed later.')
@minValue(1)
@maxValue(32)
param partitions int = 2

@description('Beyond this many gigabytes in a day, logs are dropped until the next.')
@minValue(1)
param dailyLogGb int = 1

@description('Where the alert rules send mail. Without it they only show in the portal.')
param alertEmail string = ''

@description('How long no event may arrive before the rule "ingestion silent" fires.')
param silenceWindow 'PT1H' | 'PT3H' | 'PT6H' | 'P1D' | 'P2D' = 'PT3H'

@description('An existing IoT Hub whose built-in endpoint the app also reads.')
param iotHubName string = ''

@description('The resource group of that IoT Hub.')
param iotHubResourceGroup string = resourceGroup().name

@description('The object id of a user or group that may use the hub and the tables from the command line.')
param operatorId string = ''

// A storage account's name allows the least: 24 letters and digits.
var resourceName = take('${name}${uniqueString(resourceGroup().id)}', 24)

// User-assigned, so that its roles exist before the app first starts.
resource identity 'Microsoft.ManagedIdentity/userAssignedIdentities@2024-11-30' = {
  name: resourceName
  location: location
}

module storage 'modules/storage.bicep' = {
  params: { name: resourceName, location: location }
}

module eventHubs 'modules/event-hubs.bicep' = {
  params: {
    name: resourceName
    location: location
    tier: eventHubsTier
    throughputUnits: throughputUnits
    partitions: partitions
  }
}

module vault 'modules/key-vault.bicep' = {
  params: { name: resourceName, location: location }
}

module insights 'modules/insights.bicep' = {
  params: { name: resourceName, location: location, dailyLogGb: dailyLogGb }
}

module workbook 'modules/workbook.bicep' = {
  params: { location: location, insightsId: insights.outputs.id }
}

module alertRules 'modules/alert-rules.bicep' = {
  params: {
    name: resourceName
    location: location
    insightsId: insights.outputs.id
    email: alertEmail
    silenceWindow: silenceWindow
  }
}

module iotHub 'modules/iot-hub.bicep' = if (!empty(iotHubName)) {
  params: {
    name: iotHubName
    resourceGroupName: iotHubResourceGroup
    consumerGroupName: resourceName
    vaultName: resourceName
  }
  dependsOn: [vault]
}

module roles 'modules/roles.bicep' = {
  params: {
    name: resourceName
    hubName: eventHubs.outputs.hubName
    appId: identity.properties.principalId
    operatorId: operatorId
  }
  dependsOn: [storage, vault, insights]
}

module app 'modules/function-app.bicep' = {
  params: {
    name: resourceName
    location: location
    identityId: identity.id
    packageContainerUrl: storage.outputs.packageContainerUrl
    maximumInstances: maximumInstances
    instanceMemoryMb: instanceMemoryMb
    secrets: secrets
    settings: {
      AzureWebJobsStorage__blobServiceUri: storage.outputs.endpoints.blob
      AzureWebJobsStorage__queueServiceUri: storage.outputs.endpoints.queue
      AzureWebJobsStorage__tableServiceUri: storage.outputs.endpoints.table
      AzureWebJobsStorage__credential: 'managedidentity'
      AzureWebJobsStorage__clientId: identity.properties.clientId
      AzureWebJobsDisableHomepage: 'true'
      // The host buffers a body before the app can check the key, by default up to 100 MB.
      FUNCTIONS_REQUEST_BODY_SIZE_LIMIT: '4194304'
      EVENT_HUB_CONNECTION__fullyQualifiedNamespace: eventHubs.outputs.host
      EVENT_HUB_CONNECTION__credential: 'managedidentity'
      EVENT_HUB_CONNECTION__clientId: identity.properties.clientId
      EVENT_HUB_NAME: eventHubs.outputs.hubName
      APPLICATIONINSIGHTS_CONNECTION_STRING: insights.outputs.connectionString
      APPLICATIONINSIGHTS_AUTHENTICATION_STRING: 'Authorization=AAD;ClientId=${identity.properties.clientId}'
      ...(empty(iotHubName) ? {} : iotHub!.outputs.settings)
      ...settings
    }
  }
  dependsOn: [roles]
}

output appName string = resourceName
output dashboardUrl string = app.outputs.url
output eventHubsHost string = eventHubs.outputs.host
