package configs

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
	"slices"
	"strings"
)

// secret reads the value of key, of the file that KEY_file names, or of the
// variable that KEY_env does. None of its errors quotes the secret.
func (s section) secret(key string) (secret, path string) {
	given := 0
	read := func(key string, find func(node) (string, error)) {
		s.optional(key, func(n node) {
			before := n.problems()
			found, err := find(n)
			switch secret, given = found, given+1; {
			case n.problems() > before:
			case given > 1:
				n.fail("the secret is given twice; keep one of the keys")
			case err != nil:
				n.fail("%v", err)
			case secret == "":
				n.fail("what this names is empty or not set")
			}
		})
	}
	read(key, func(n node) (string, error) { return n.text(), nil })
	read(key+"_env", func(n node) (string, error) { return os.Getenv(n.text()), nil })
	read(key+"_file", func(n node) (string, error) {
		path = n.filePath()
		return readSecret(path)
	})
	return secret, path
}

func readSecret(path string) (string, error) {
	content, err := readFile(path)
	return strings.TrimPrefix(strings.TrimRight(string(content), "\r\n"), "\ufeff"), err
}

func (s section) login() (username, password, passwordFile string) {
	s.optional("username", func(n node) { username = n.text() })
	if !s.has("username") && !s.misspelt["username"] {
		s.refuse("a password needs a username", "password", "password_file", "password_env")
		return "", "", ""
	}
	password, passwordFile = s.secret("password")
	return username, password, passwordFile
}

// Credentials returns the login as it is now: a password file is read again, if
// it still can be, so that it can be changed under a running daemon.
func (m MQTT) Credentials() (username, password string) {
	if password, err := readSecret(m.PasswordFile); err == nil && password != "" {
		return m.Username, password
	}
	return m.Username, m.Password
}

// TLS names PEM files. Without a CA file, the system's root certificates are used.
type TLS struct {
	CAFile, CertFile, KeyFile string
}

// Load reads the files.
func (t TLS) Load() (*tls.Config, error) {
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if t.CAFile != "" {
		pem, err := readFile(t.CAFile)
		if err != nil {
			return nil, err
		}
		config.RootCAs = x509.NewCertPool()
		if !config.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("%s holds no certificate in PEM form", t.CAFile)
		}
	}
	if t.CertFile != "" {
		certificate, err := tls.LoadX509KeyPair(t.CertFile, t.KeyFile)
		if err != nil {
			return nil, fmt.Errorf("%s and %s: %w", t.CertFile, t.KeyFile, err)
		}
		config.Certificates = []tls.Certificate{certificate}
	}
	return config, nil
}

func readTLS(n node, brokers []string) (files TLS) {
	before := n.problems()
	s := n.section("ca_file", "cert_file", "key_file")
	s.optional("ca_file", func(n node) { files.CAFile = n.filePath() })
	if s.has("cert_file") || s.has("key_file") {
		s.required("cert_file", func(n node) { files.CertFile = n.filePath() })
		s.required("key_file", func(n node) { files.KeyFile = n.filePath() })
	}
	isPlain := func(broker string) bool {
		scheme, _, _ := strings.Cut(broker, ":")
		return scheme == "tcp" || scheme == "mqtt" || scheme == "ws"
	}
	if slices.ContainsFunc(brokers, isPlain) {
		n.fail("a broker's URL asks for no TLS; begin it with ssl:// or wss://")
	}
	if n.problems() == before {
		if _, err := files.Load(); err != nil {
			n.fail("%v", err)
		}
	}
	return files
}
