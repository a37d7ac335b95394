/** Connection strings, and the secrets in them. */

const SECRET = /(?:^|;)\s*(?:\w*(?:pwd|password|secret|token))\s*=\s*(?:\{((?:[^}]|\}\})*)\}|([^;]*))/gi;

const braced = (value: string): string => (/^[\w.-]*$/.test(value) ? value : `{${value.replaceAll('}', '}}')}}`);

/** `source` is a connection string, or the name of a DSN. */
export function connectionStringOf(source: string, password?: string, user?: string): string {
  const adding = (text: string, keyword: string, value?: string): string =>
    value === undefined ? text : `${text.replace(/;\s*$/, '')};${keyword}=${braced(value)}`;
  return adding(adding(source.includes('=') ? source : `DSN=${source}`, 'UID', user), 'PWD', password);
}

const ATTRIBUTE = /([^=;]*)=(?:\s*\{(?:[^}]|\}\})*\}|[^;]*);?/g;

/** `setting` is KEYWORD=VALUE. Any other value for it is taken out, as drivers differ on which of two counts. */
export function withKeyword(connectionString: string, setting: string): string {
  const keyword = setting.split('=')[0]!.toLowerCase();
  const others = connectionString.replace(ATTRIBUTE, (attribute, name: string) =>
    name.trim().toLowerCase() === keyword ? '' : attribute,
  );
  return `${others.replace(/;\s*$/, '')};${setting}`;
}

/** Some drivers repeat a part of the connection string in their messages. */
export function withoutSecrets(message: string, connectionString: string): string {
  const secrets = Array.from(connectionString.matchAll(SECRET), (match) => match[1] ?? match[2]!.trim());
  return secrets
    .flatMap((secret) => [secret, secret.replaceAll('}}', '}')])
    .reduce((text, secret) => (secret === '' ? text : text.replaceAll(secret, '***')), message);
}
