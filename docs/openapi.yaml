openapi: 3.1.0
info:
  title: Spikewatch
  version: 0.2.0
  description: Monitors, series, incidents and events, and a stand-in for Azure's Anomaly Detector. See api.md.
  license: { name: MIT, identifier: MIT }
servers:
  - url: http://127.0.0.1:7071
    description: spikewatch dev
  - url: https://{app}.azurewebsites.net
    variables:
      app: { default: spikewatch }
security:
  - key: []

paths:
  /:
    get:
      operationId: showDashboard
      summary: The dashboard's page, which holds no data
      security: []
      responses:
        "200":
          description: The page
          content:
            text/html: { schema: { type: string } }
        "304": { description: The page has not changed }
    head:
      operationId: checkDashboard
      summary: The page's headers
      security: []
      responses:
        "200": { description: The page is there }

  /api/monitors:
    get:
      operationId: listMonitors
      summary: Every monitor, with its health
      responses:
        "200":
          description: The monitors, in the order of monitors.json
          content:
            application/json:
              schema:
                type: object
                required: [monitors]
                properties:
                  monitors: { type: array, items: { $ref: "#/components/schemas/Monitor" } }
        default: { $ref: "#/components/responses/Error" }

  /api/monitors/{id}/series:
    get:
      operationId: readSeries
      summary: A monitor's points, ascending, with open buckets included
      parameters:
        - $ref: "#/components/parameters/Id"
        - { name: metric, in: query, description: All by default, schema: { type: string } }
        - $ref: "#/components/parameters/Group"
        - $ref: "#/components/parameters/From"
        - $ref: "#/components/parameters/To"
        - { name: format, in: query, schema: { type: string, enum: [json, csv], default: json } }
      responses:
        "200":
          description: The points
          content:
            application/json:
              schema:
                type: object
                required: [points]
                properties:
                  points: { type: array, maxItems: 250000, items: { $ref: "#/components/schemas/Point" } }
            text/csv: { schema: { type: string } }
        default: { $ref: "#/components/responses/Error" }

  /api/monitors/{id}/overview:
    get:
      operationId: readOverview
      summary: A monitor's groups, the worst first
      parameters:
        - $ref: "#/components/parameters/Id"
        - name: limit
          in: query
          description: How many groups get sparklines
          schema: { type: integer, minimum: 0, maximum: 100, default: 6 }
      responses:
        "200":
          description: The overview
          content:
            application/json: { schema: { $ref: "#/components/schemas/Overview" } }
        default: { $ref: "#/components/responses/Error" }

  /api/incidents:
    get:
      operationId: listIncidents
      summary: Incidents that overlap a range, the open ones first and then the newest
      parameters:
        - { name: monitor, in: query, description: All by default, schema: { type: string } }
        - $ref: "#/components/parameters/Group"
        - { name: state, in: query, schema: { type: string, enum: [open, resolved] } }
        - $ref: "#/components/parameters/From"
        - $ref: "#/components/parameters/To"
        - { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 10000, default: 1000 } }
      responses:
        "200":
          description: The incidents
          content:
            application/json:
              schema:
                type: object
                required: [incidents]
                properties:
                  incidents: { type: array, items: { $ref: "#/components/schemas/Incident" } }
        default: { $ref: "#/components/responses/Error" }

  /api/incidents/{id}/acknowledge:
    post:
      operationId: acknowledgeIncident
      summary: Marks an incident as seen
      parameters:
        - $ref: "#/components/parameters/Id"
      responses:
        "200": { $ref: "#/components/responses/Incident" }
        default: { $ref: "#/components/responses/Error" }

  /api/incidents/{id}/snooze:
    post:
      operationId: snoozeIncident
      summary: Holds back new alerts of an incident's series
      parameters:
        - $ref: "#/components/parameters/Id"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [minutes]
              properties:
                minutes: { type: number, minimum: 0, maximum: 43200, description: 0 ends a snooze }
      responses:
        "200": { $ref: "#/components/responses/Incident" }
        default: { $ref: "#/components/responses/Error" }

  /api/events:
    post:
      operationId: publishEvents
      summary: Publishes events to the hub
      requestBody:
        required: true
        description: At most 1,000,000 bytes. If one event is wrong, none is published.
        content:
          application/json:
            schema:
              oneOf:
                - $ref: "#/components/schemas/Event"
                - { type: array, items: { $ref: "#/components/schemas/Event" } }
          text/plain: { schema: { type: string, description: The text of one post } }
      responses:
        "202":
          description: The hub has the events
          content:
            application/json:
              schema:
                type: object
                required: [accepted]
                properties:
                  accepted: { type: integer }
        default: { $ref: "#/components/responses/Error" }

  /anomalydetector/{version}/timeseries/last/detect:
    post:
      operationId: detectLast
      summary: Judges the last point of a series by the points before it
      parameters:
        - $ref: "#/components/parameters/Version"
      requestBody: { $ref: "#/components/requestBodies/Detection" }
      responses:
        "200":
          description: The verdict
          content:
            application/json: { schema: { $ref: "#/components/schemas/LastResponse" } }
        default: { $ref: "#/components/responses/Error" }

  /anomalydetector/{version}/timeseries/entire/detect:
    post:
      operationId: detectEntire
      summary: Judges every point of a series
      parameters:
        - $ref: "#/components/parameters/Version"
      requestBody: { $ref: "#/components/requestBodies/Detection" }
      responses:
        "200":
          description: One item for each point of the request
          content:
            application/json: { schema: { $ref: "#/components/schemas/EntireResponse" } }
        default: { $ref: "#/components/responses/Error" }

  /anomalydetector/{version}/timeseries/changepoint/detect:
    post:
      operationId: detectChangePoints
      summary: Finds where a series moves to a new level or trend
      parameters:
        - $ref: "#/components/parameters/Version"
      requestBody:
        required: true
        description: At most 4,000,000 bytes and 64 levels deep. Unknown fields are ignored, and null means absent.
        content:
          application/json: { schema: { $ref: "#/components/schemas/ChangePointRequest" } }
          text/json: { schema: { $ref: "#/components/schemas/ChangePointRequest" } }
      responses:
        "200":
          description: One item for each point of the request
          content:
            application/json: { schema: { $ref: "#/components/schemas/ChangePointResponse" } }
        default: { $ref: "#/components/responses/Error" }

components:
  securitySchemes:
    key: { type: apiKey, in: header, name: Ocp-Apim-Subscription-Key, description: The setting SPIKEWATCH_API_KEY }

  parameters:
    Id: { name: id, in: path, required: true, schema: { type: string } }
    Group: { name: group, in: query, description: All by default, schema: { type: string } }
    From: { name: from, in: query, description: ISO 8601; included, schema: { type: string } }
    To: { name: to, in: query, description: ISO 8601; excluded, schema: { type: string } }
    Version:
      name: version
      in: path
      required: true
      schema: { type: string, enum: [v1.0, v1.1-preview, v1.1-preview.1, v1.1] }

  requestBodies:
    Detection:
      required: true
      description: At most 4,000,000 bytes and 64 levels deep. Unknown fields are ignored, and null means absent.
      content:
        application/json: { schema: { $ref: "#/components/schemas/DetectionRequest" } }
        text/json: { schema: { $ref: "#/components/schemas/DetectionRequest" } }

  responses:
    Error:
      description: 400 for a wrong request, 401 for the key, 404 for an unknown name, 411 for a chunked body, 413 for size, 503 for a fault or a wrong configuration
      headers:
        x-ms-error-code:
          description: The body's code. The versions v1.0 and v1.1-preview do not have it.
          schema: { type: string }
      content:
        application/json:
          schema:
            type: object
            required: [code, message]
            properties:
              code:
                type: string
                enum:
                  - BadArgument
                  - BadConfiguration
                  - InvalidCustomInterval
                  - InvalidEvent
                  - InvalidGranularity
                  - InvalidImputeFixedValue
                  - InvalidImputeMode
                  - InvalidJsonFormat
                  - InvalidModelArgument
                  - InvalidPeriod
                  - InvalidSeries
                  - LengthRequired
                  - NotFound
                  - RequestTooLarge
                  - RequiredGranularity
                  - RequiredSeries
                  - ServiceUnavailable
                  - TooManyPoints
                  - Unauthorized
                  - UnknownIncident
                  - UnknownMetric
                  - UnknownMonitor
              message: { type: string }
    Incident:
      description: The incident as it is now
      content:
        application/json:
          schema:
            type: object
            required: [incident]
            properties:
              incident: { $ref: "#/components/schemas/Incident" }

  schemas:
    Time: { type: string, format: date-time }
    TimeOrNull: { type: [string, "null"], format: date-time }
    Numbers: { type: array, items: { type: number } }
    NumbersWithGaps: { type: array, items: { type: [number, "null"] } }
    Flags: { type: array, items: { type: boolean } }
    Direction: { type: string, enum: [up, down, both] }

    Event:
      type: object
      description: Any further numeric field can feed a metric.
      properties:
        timestamp: { type: [string, number], description: ISO 8601 or an epoch number; by default the time of arrival }
        monitor: { type: string, description: By default the first }
        id:
          { type: [string, integer], maxLength: 512, description: Makes the event count once however often it is sent }
        text: { type: string }
        lang: { type: string }
        favorite: { type: number, description: A post's likes }
      additionalProperties: true

    Point:
      type: object
      required:
        [
          timestamp,
          value,
          expectedValue,
          upperMargin,
          lowerMargin,
          isAnomaly,
          severity,
          monitor,
          metric,
          group,
          status,
          count,
        ]
      properties:
        timestamp: { $ref: "#/components/schemas/Time", description: The bucket's start }
        value: { type: [number, "null"] }
        expectedValue: { type: [number, "null"] }
        upperMargin: { type: [number, "null"] }
        lowerMargin: { type: [number, "null"] }
        isAnomaly: { type: [boolean, "null"] }
        severity: { type: [number, "null"], minimum: 0, maximum: 1 }
        monitor: { type: string }
        metric: { type: string }
        group: { type: [string, "null"] }
        status: { type: string, enum: [open, normal, anomaly, warming-up, empty, incomplete] }
        count: { type: integer, description: The events that fed this metric }
        reason: { type: string, enum: [stuck], description: The value has frozen and may lie inside its band }
        partial: { type: boolean, description: The bucket is not complete but already beyond its band }
        sampleSize: { type: integer, description: The value is estimated from a sample of this many posts }
    PointOrNull:
      oneOf: [{ $ref: "#/components/schemas/Point" }, { type: "null" }]

    Monitor:
      type: object
      required:
        [
          id,
          title,
          simulated,
          source,
          groupBy,
          granularity,
          customInterval,
          stepMs,
          window,
          memory,
          timeZone,
          settleAfter,
          resolveAfter,
          sensitivity,
          maxAnomalyRatio,
          metrics,
          detector,
          health,
        ]
      properties:
        id: { type: string }
        title: { type: string }
        simulated: { type: boolean }
        source:
          type: object
          description: As in monitors.json, with its defaults filled in
          required: [type]
          properties:
            type: { type: string }
          additionalProperties: true
        groupBy: { type: [string, "null"] }
        granularity: { type: string, enum: [minutely, hourly, daily] }
        customInterval: { type: integer }
        stepMs: { type: integer, description: The length of a bucket }
        window: { type: integer }
        memory: { type: integer }
        timeZone: { type: string }
        settleAfter: { type: integer }
        resolveAfter: { type: integer }
        sensitivity: { type: number }
        maxAnomalyRatio: { type: number }
        metrics:
          type: array
          items:
            type: object
            required: [name, aggregate, direction, minCount]
            properties:
              name: { type: string }
              aggregate: { type: string, enum: [count, sum, avg, min, max, increase] }
              field: { type: string }
              direction: { $ref: "#/components/schemas/Direction" }
              minCount: { type: integer }
              minChange: { type: number }
              where: { type: object, additionalProperties: true }
        detector: { type: string, enum: [built-in, remote] }
        health: { $ref: "#/components/schemas/Health" }
    Health:
      type: object
      required: [state, message, warnings, source, detection]
      properties:
        state: { type: string, enum: [starting, ok, rate-limited, out-of-budget, failing, stalled] }
        message: { type: [string, "null"], description: What is wrong and what to do }
        warnings: { type: array, items: { type: string }, description: What works less well than it was set up to }
        source:
          type: [object, "null"]
          description: Null when the events are pushed
          required: [state, message, troubleSince, lastSuccessAt, budget]
          properties:
            state: { type: string, enum: [starting, ok, rate-limited, out-of-budget, failing] }
            message: { type: [string, "null"] }
            troubleSince: { $ref: "#/components/schemas/TimeOrNull" }
            lastSuccessAt: { $ref: "#/components/schemas/TimeOrNull" }
            budget:
              type: [object, "null"]
              description: Today's posts and counts requests, for a source that bills them
              required: [limit, used]
              properties:
                limit: { type: integer }
                used: { type: integer }
            sampling:
              type: [object, "null"]
              description: Null while every post is read
              required: [share, countMinutes]
              properties:
                share: { type: number, description: The share of posts read on an ordinary day }
                countMinutes: { type: number, description: The time from one count to the next }
        detection:
          type: object
          required: [lastRunAt, judgedThrough, problem]
          properties:
            lastRunAt: { $ref: "#/components/schemas/TimeOrNull" }
            judgedThrough: { $ref: "#/components/schemas/TimeOrNull" }
            problem: { type: [string, "null"] }

    Overview:
      type: object
      required: [from, to, isPast, groups, worst]
      properties:
        from: { $ref: "#/components/schemas/Time" }
        to: { $ref: "#/components/schemas/Time" }
        isPast: { type: boolean, description: The events ended long ago and so does the overview }
        groups: { type: array, items: { $ref: "#/components/schemas/Group" } }
        worst: { type: array, items: { $ref: "#/components/schemas/Group", required: [sparklines] } }
    Group:
      type: object
      required: [group, state, first, last]
      properties:
        group: { type: [string, "null"] }
        state: { type: string, enum: [incident, anomaly, silent, unjudged, normal] }
        first: { $ref: "#/components/schemas/TimeOrNull" }
        last: { $ref: "#/components/schemas/TimeOrNull" }
        sparklines:
          type: array
          items:
            type: object
            description: Each list has one entry for each bucket of the overview.
            required: [metric, values, lower, upper, isAnomaly, latest]
            properties:
              metric: { type: string }
              values: { $ref: "#/components/schemas/NumbersWithGaps" }
              lower: { $ref: "#/components/schemas/NumbersWithGaps" }
              upper: { $ref: "#/components/schemas/NumbersWithGaps" }
              isAnomaly: { $ref: "#/components/schemas/Flags" }
              latest: { $ref: "#/components/schemas/PointOrNull" }

    Incident:
      type: object
      required:
        [
          id,
          monitor,
          kind,
          metric,
          group,
          state,
          resolution,
          ending,
          start,
          end,
          peak,
          severity,
          summary,
          reasons,
          history,
          simulated,
          retracted,
          acknowledgedAt,
          snoozedUntil,
        ]
      properties:
        id: { type: string }
        monitor: { type: string }
        kind: { type: string, enum: [anomaly, source, silence, stall] }
        metric: { type: [string, "null"] }
        group: { type: [string, "null"] }
        state: { type: string, enum: [open, resolved] }
        resolution:
          type: [string, "null"]
          enum: [recovered, new-level, no-data, withdrawn, monitor-changed, null]
        ending: { type: [string, "null"], description: How it ended as plain text }
        start: { $ref: "#/components/schemas/Time" }
        end: { $ref: "#/components/schemas/TimeOrNull" }
        peak: { $ref: "#/components/schemas/PointOrNull" }
        severity: { type: number, minimum: 0, maximum: 1 }
        summary: { type: string, description: Plain text that may quote other people's words }
        reasons:
          type: object
          description: What else happened in the peak's bucket
          required: [metrics, terms, posts]
          properties:
            metrics: { type: array, items: { $ref: "#/components/schemas/Point" } }
            terms: { type: array, items: { type: string } }
            posts:
              type: array
              items:
                type: object
                required: [id, likes, url]
                properties:
                  id: { type: string }
                  likes: { type: number }
                  url: { type: [string, "null"] }
        history: { type: boolean, description: Found in backfilled or replayed data and never alerted }
        simulated: { type: boolean }
        retracted:
          { type: boolean, description: Withdrawn after late events. Lists leave it out unless it was acknowledged. }
        acknowledgedAt: { $ref: "#/components/schemas/TimeOrNull" }
        snoozedUntil: { $ref: "#/components/schemas/TimeOrNull" }

    Series:
      type: array
      description: Ascending, with no time repeated. Gaps are allowed.
      minItems: 12
      maxItems: 8640
      items:
        type: object
        required: [value]
        properties:
          timestamp: { type: string, description: UTC unless it names a zone. Optional when the granularity is none. }
          value: { type: number, minimum: -1.0e+100, maximum: 1.0e+100 }
    Granularity:
      type: string
      enum: [yearly, monthly, weekly, daily, hourly, minutely, secondly, microsecond, none]
    DetectionRequest:
      type: object
      required: [series]
      properties:
        series: { $ref: "#/components/schemas/Series" }
        granularity: { $ref: "#/components/schemas/Granularity", default: none }
        customInterval: { type: integer, minimum: 1, default: 1 }
        period: { type: integer, minimum: 0, description: Detected by default. 0 means no season. }
        maxAnomalyRatio: { type: number, exclusiveMinimum: 0, maximum: 0.49, default: 0.25 }
        sensitivity: { type: number, minimum: 0, maximum: 100, default: 99 }
        imputeMode: { type: string, enum: [auto, previous, linear, fixed, zero, notFill], default: auto }
        imputeFixedValue: { type: number, description: Needed with the mode fixed }
    ChangePointRequest:
      type: object
      required: [series, granularity]
      properties:
        series: { $ref: "#/components/schemas/Series" }
        granularity: { $ref: "#/components/schemas/Granularity" }
        customInterval: { type: integer, minimum: 1, default: 1 }
        period: { type: integer, minimum: 0 }
        stableTrendWindow: { type: integer, minimum: 3, description: Under half the series }
        threshold: { type: number, minimum: 0, maximum: 1, default: 0.9, description: Lower means fewer change points }
    LastResponse:
      type: object
      required:
        [
          period,
          suggestedWindow,
          expectedValue,
          upperMargin,
          lowerMargin,
          isAnomaly,
          isNegativeAnomaly,
          isPositiveAnomaly,
        ]
      properties:
        period: { type: integer }
        suggestedWindow: { type: integer }
        expectedValue: { type: number }
        upperMargin: { type: number }
        lowerMargin: { type: number }
        isAnomaly: { type: boolean }
        isNegativeAnomaly: { type: boolean }
        isPositiveAnomaly: { type: boolean }
        severity: { type: number, minimum: 0, maximum: 1, description: From v1.1-preview.1 }
    EntireResponse:
      type: object
      required: [period, expectedValues, upperMargins, lowerMargins, isAnomaly, isNegativeAnomaly, isPositiveAnomaly]
      properties:
        period: { type: integer }
        expectedValues: { $ref: "#/components/schemas/Numbers" }
        upperMargins: { $ref: "#/components/schemas/Numbers" }
        lowerMargins: { $ref: "#/components/schemas/Numbers" }
        isAnomaly: { $ref: "#/components/schemas/Flags" }
        isNegativeAnomaly: { $ref: "#/components/schemas/Flags" }
        isPositiveAnomaly: { $ref: "#/components/schemas/Flags" }
        severity: { $ref: "#/components/schemas/Numbers", description: From v1.1-preview.1 }
    ChangePointResponse:
      type: object
      required: [period, isChangePoint, confidenceScores]
      properties:
        period: { type: integer }
        isChangePoint: { $ref: "#/components/schemas/Flags" }
        confidenceScores: { $ref: "#/components/schemas/Numbers" }
