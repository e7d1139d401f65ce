//go:build linux

package main

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"net/http"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"example.com/pliant/publish"
)

// passwordHash is what mosquitto_passwd makes of "secret".
const passwordHash = "$7$101$CNxe3lEKw0rdBlJP$srmPDO/db/yfIdOJl/EmsJ5FsHqgERqbXFVhUgxq4FelX8eE27c0fd3+xgDF44Q1k3rxpCVMXD1N0FwWxJUFwg=="

func (d *running) keepsSecret(secrets ...string) {
	d.t.Helper()
	all := d.stderr.String()
	for _, path := range []string{"/", "/readyz", "/metrics", "/api/rigs"} {
		_, body := d.get(path)
		all += body
	}
	for _, secret := range secrets {
		if strings.Contains(all, secret) {
			d.t.Errorf("%q is logged or served", secret)
		}
	}
}

func TestARefusedLoginIsToldAndRetried(t *testing.T) {
	t.Parallel()
	address, file := freeAddress(t), writeFile(t, "password", "hunter2\n")
	mosquitto(t, address, "allow_anonymous false", "password_file "+writeFile(t, "passwords", "rig:"+passwordHash+"\n"))
	daemon := runDaemon(t, "mqtt: {broker: 'tcp://%s', username: rig, password_file: %s}\n"+topicRig, address, file)
	daemon.awaitReadiness("not Authorized")
	daemon.keepsSecret("hunter2")
	must(t, os.WriteFile(file, []byte("secret\n"), 0o600))
	daemon.awaitReadiness("ok")
	daemon.keepsSecret("hunter2", "secret")

	inURL := runDaemon(t, "mqtt: {broker: 'tcp://rig:secret@%s', prefix: other}\n"+topicRig, address)
	inURL.awaitReadiness("ok")
	inURL.keepsSecret("secret")
}

// identity is a certificate and its key, and the files that hold them.
type identity struct {
	certificate       *x509.Certificate
	key               *ecdsa.PrivateKey
	certFile, keyFile string
}

// issue makes an identity for 127.0.0.1 or, with no issuer, an authority.
func issue(t *testing.T, name string, issuer *identity) *identity {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must(t, err)
	id := &identity{key: key, certificate: &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
		IPAddresses: []net.IP{{127, 0, 0, 1}}, IsCA: issuer == nil, BasicConstraintsValid: true,
	}}
	if issuer == nil {
		issuer = id
	}
	certificate, err := x509.CreateCertificate(rand.Reader, id.certificate, issuer.certificate, key.Public(), issuer.key)
	must(t, err)
	private, err := x509.MarshalPKCS8PrivateKey(key)
	must(t, err)
	id.certFile = writeFile(t, "cert.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})))
	id.keyFile = writeFile(t, "key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})))
	return id
}

func TestTLSWithAPrivateAuthorityAndClientCertificates(t *testing.T) {
	t.Parallel()
	authority, plain, secure := issue(t, "authority", nil), freeAddress(t), freeAddress(t)
	server, own := issue(t, "broker", authority), issue(t, "pliant", authority)
	mosquitto(t, plain, "allow_anonymous true", "listener "+strings.TrimPrefix(secure, "127.0.0.1:")+" 127.0.0.1",
		"cafile "+authority.certFile, "certfile "+server.certFile, "keyfile "+server.keyFile, "require_certificate true")
	const config = "mqtt: {broker: 'ssl://%s', prefix: %s, tls: {ca_file: %s, %s}}\n" + topicRig
	login := fmt.Sprintf("cert_file: %s, key_file: %s", own.certFile, own.keyFile)

	runDaemon(t, config, secure, "a", issue(t, "stranger", nil).certFile, login).awaitReadiness("unknown authority")
	runDaemon(t, config, secure, "b", authority.certFile, "").awaitReadiness("broker: cannot connect")
	runDaemon(t, config, secure, "pliant", authority.certFile, login).awaitReadiness("ok")
	c := connect(t, plain)
	c.send("lab/a", "1,2")
	c.awaitEstimate("pliant/bench/estimate", 1)
}

func TestTheEmbeddedBrokerAsksForItsLogin(t *testing.T) {
	t.Setenv("PLIANT_TEST_PASSWORD", "hunter2")
	address := freeAddress(t)
	daemon := runDaemon(t, "mqtt: {embedded: {listen: %s, username: probes, password_env: PLIANT_TEST_PASSWORD}}\n"+topicRig, address)
	for _, login := range []string{"", "probes:wrong@"} {
		if token := newClient(login + address).Connect(); !token.WaitTimeout(patience) || token.Error() == nil {
			t.Errorf("the login %q was let in", login)
		}
	}
	c := connect(t, "probes:hunter2@"+address)
	c.send("lab/a", "1,2")
	c.awaitEstimate("pliant/bench/estimate", 1)
	daemon.keepsSecret("hunter2")
	pliant(t, "check", "-c", writeFile(t, "open.yaml", fmt.Sprintf(embedded+topicRig, "0.0.0.0:1883"))).exits(2, "allow_anonymous: true")
}

func TestHTTPCommandsNeedLoopbackATokenOrLeave(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		host, settings string
		headers        []string
		want           int
	}{
		{"127.0.0.1", "", nil, http.StatusOK},
		{"127.0.0.1", "", []string{"Origin", "http://other.example"}, http.StatusForbidden},
		{"127.0.0.1", "", []string{"Sec-Fetch-Site", "same-site"}, http.StatusForbidden},
		{"127.0.0.1", "", []string{"Host", "rebound.example", "Origin", "http://rebound.example", "Sec-Fetch-Site", "same-origin"}, http.StatusForbidden},
		{"127.0.0.1", "token: hunter2", nil, http.StatusUnauthorized},
		{"0.0.0.0", "", nil, http.StatusForbidden},
		{"0.0.0.0", "allow_anonymous: true", nil, http.StatusOK},
		{"0.0.0.0", "token: hunter2", []string{"Authorization", "Bearer hunter"}, http.StatusUnauthorized},
		{"0.0.0.0", "token: hunter2", []string{"Authorization", "Bearer hunter2", "Host", "lab.example"}, http.StatusOK},
	} {
		d := &running{address: freeAddress(t)}
		d.file = writeFile(t, "rig.yaml", fmt.Sprintf("mqtt: off\nhttp: {listen: %s, %s}\n"+serialRig, strings.Replace(d.address, "127.0.0.1", c.host, 1), c.settings, "/dev/absent"))
		code, body := d.start(t).request(http.MethodPost, "/api/rigs/bench/commands/pause", c.headers...)
		if paused := d.statuses()[0].State == publish.Paused; code != c.want || paused != (code == http.StatusOK) {
			t.Errorf("%+v: got %d, %s", c, code, body)
		}
		if code, _ := d.get("/api/rigs/bench/commands/reset"); code != http.StatusMethodNotAllowed {
			t.Errorf("a GET of a command gave %d", code)
		}
		d.keepsSecret("hunter2")
	}
}

func TestNothingListensBeyondLoopbackUnasked(t *testing.T) {
	demo := pliant(t, "demo")
	demo.stdout.await(t, "Ctrl-C")
	folder, sockets := fmt.Sprintf("/proc/%d/", demo.command.Process.Pid), map[string]bool{}
	descriptors, err := os.ReadDir(folder + "fd")
	must(t, err)
	for _, descriptor := range descriptors {
		target, _ := os.Readlink(folder + "fd/" + descriptor.Name())
		sockets[target] = true
	}
	var hosts []string
	for _, table := range []string{"net/tcp", "net/tcp6"} {
		content, _ := os.ReadFile(folder + table) // there may be no IPv6
		for row := range strings.Lines(string(content)) {
			if cells := strings.Fields(row); cells[3] == "0A" && sockets["socket:["+cells[9]+"]"] { // listening
				hosts = append(hosts, strings.Split(cells[1], ":")[0])
			}
		}
	}
	if got := strings.Join(hosts, " "); got != "0100007F 0100007F" {
		t.Errorf("it listens on %s", strconv.Quote(got))
	}
}
