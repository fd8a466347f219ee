import { once } from "node:events";
import type { AddressInfo } from "node:net";
import PostalMime, { type Email } from "postal-mime";
import { SMTPServer, type SMTPServerOptions } from "smtp-server";
import { onTestFinished } from "vitest";

/** An SMTP server on loopback, and the settings that lead to it. */
export async function startSmtp(options: SMTPServerOptions = {}, login = "") {
  const mails: (Email & { recipients: string[] })[] = [];
  const server = new SMTPServer({
    disabledCommands: ["STARTTLS"],
    disableReverseLookup: true,
    authOptional: true,
    allowInsecureAuth: true,
    closeTimeout: 1,
    async onData(stream, { envelope }, done) {
      const mail = await PostalMime.parse(Buffer.concat(await stream.toArray()));
      mails.push({ ...mail, recipients: envelope.rcptTo.map(({ address }) => address) });
      done();
    },
    ...options,
  });
  server.on("error", () => {});
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const environment = {
    SMTP_URL: `smtp://${login}127.0.0.1:${(server.server.address() as AddressInfo).port}`,
    EMAIL_FROM: "Spikewatch <watch@example.test>",
    EMAIL_TO: "one@example.test, Two <two@example.test>",
  };
  return { mails, environment };
}
