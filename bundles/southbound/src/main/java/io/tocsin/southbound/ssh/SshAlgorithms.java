package io.tocsin.southbound.ssh;

import io.tocsin.ssh.SshdDefaults;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.sshd.client.ClientBuilder;
import org.apache.sshd.common.NamedFactory;
import org.apache.sshd.common.NamedResource;
import org.apache.sshd.common.OptionalFeature;
import org.apache.sshd.common.cipher.BuiltinCiphers;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.kex.BuiltinDHFactories;
import org.apache.sshd.common.kex.KexFactoryManager;
import org.apache.sshd.common.kex.KexProposalOption;
import org.apache.sshd.common.mac.BuiltinMacs;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.common.signature.BuiltinSignatures;
import org.apache.sshd.common.signature.Signature;

/**
 * The algorithms that Tocsin offers in a key exchange, in order of preference. Host key types are in OpenSSH's order,
 * so that Tocsin is shown the key whose fingerprint an operator saw in OpenSSH.
 *
 * @param untrustedKeyTypes types of host key to ask for last, because the device's key of that type is not the trusted
 *     one
 */
@SuppressWarnings("deprecation")
public record SshAlgorithms(boolean legacy, Set<String> untrustedKeyTypes) {
    private static final List<BuiltinDHFactories> EXCHANGES = List.of(
            BuiltinDHFactories.curve25519,
            BuiltinDHFactories.curve25519_libssh,
            BuiltinDHFactories.ecdhp256,
            BuiltinDHFactories.ecdhp384,
            BuiltinDHFactories.ecdhp521,
            BuiltinDHFactories.mlkem768x25519,
            BuiltinDHFactories.sntrup761x25519,
            BuiltinDHFactories.sntrup761x25519_openssh,
            BuiltinDHFactories.dhg14_256,
            BuiltinDHFactories.dhg16_512,
            BuiltinDHFactories.dhgex256,
            BuiltinDHFactories.dhg18_512);
    private static final List<BuiltinSignatures> SIGNATURES = List.of(
            BuiltinSignatures.ed25519,
            BuiltinSignatures.nistp256,
            BuiltinSignatures.nistp384,
            BuiltinSignatures.nistp521,
            BuiltinSignatures.rsaSHA512,
            BuiltinSignatures.rsaSHA256);
    private static final List<BuiltinMacs> MACS = List.of(
            BuiltinMacs.hmacsha256etm,
            BuiltinMacs.hmacsha512etm,
            BuiltinMacs.hmacsha256,
            BuiltinMacs.hmacsha512,
            BuiltinMacs.hmacsha1etm,
            BuiltinMacs.hmacsha1);
    private static final List<BuiltinDHFactories> LEGACY_EXCHANGES =
            List.of(BuiltinDHFactories.dhg14, BuiltinDHFactories.dhgex, BuiltinDHFactories.dhg1);
    private static final List<BuiltinSignatures> LEGACY_SIGNATURES =
            List.of(BuiltinSignatures.rsa, BuiltinSignatures.dsa);
    private static final List<BuiltinCiphers> LEGACY_CIPHERS = List.of(
            BuiltinCiphers.aes128cbc, BuiltinCiphers.aes192cbc, BuiltinCiphers.aes256cbc, BuiltinCiphers.tripledescbc);
    private static final List<BuiltinMacs> LEGACY_MACS = List.of(BuiltinMacs.hmacsha196, BuiltinMacs.hmacmd5);
    private static final List<String> LEGACY_NAMES = Stream.of(
                    LEGACY_EXCHANGES, LEGACY_SIGNATURES, LEGACY_CIPHERS, LEGACY_MACS)
            .<NamedResource>flatMap(List::stream)
            .map(NamedResource::getName)
            .toList();

    public SshAlgorithms {
        untrustedKeyTypes = Set.copyOf(untrustedKeyTypes);
    }

    void applyTo(KexFactoryManager session) {
        session.setKeyExchangeFactories(
                NamedFactory.setUpTransformedFactories(true, offer(EXCHANGES, LEGACY_EXCHANGES), ClientBuilder.DH2KEX));
        List<NamedFactory<Signature>> signatures = offer(SIGNATURES, LEGACY_SIGNATURES);
        signatures.sort(
                Comparator.comparing(each -> untrustedKeyTypes.contains(KeyUtils.getCanonicalKeyType(each.getName()))));
        session.setSignatureFactories(signatures);
        session.setCipherFactories(offer(SshdDefaults.ciphers(), LEGACY_CIPHERS));
        session.setMacFactories(offer(MACS, LEGACY_MACS));
    }

    static List<String> legacyIn(Session session) {
        return KexProposalOption.VALUES.stream()
                .map(session::getNegotiatedKexParameter)
                .filter(name -> name != null && LEGACY_NAMES.contains(name))
                .distinct()
                .toList();
    }

    private <T> List<T> offer(List<? extends T> current, List<? extends T> legacyOnly) {
        List<T> offered = new ArrayList<>(current);
        if (legacy) {
            offered.addAll(legacyOnly);
        }
        offered.removeIf(algorithm -> algorithm instanceof OptionalFeature feature && !feature.isSupported());
        return offered;
    }
}
